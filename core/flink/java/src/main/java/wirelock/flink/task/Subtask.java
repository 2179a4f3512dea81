package wirelock.flink.task;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.metrics.Counter;
import wirelock.flink.plan.ChainPlan;
import wirelock.flink.shuffle.Batch;
import wirelock.flink.worker.NoteRequest;
import wirelock.flink.worker.WorkerListener;

/**
 * Where the Flink operators of one task meet. Flink creates each on its own but runs all on the task's thread, which
 * lasts as long as the task. It hands each thing that the worker sends to the operator it belongs to.
 */
public final class Subtask implements WorkerListener {

  private static final ThreadLocal<Subtask> CURRENT = ThreadLocal.withInitial(Subtask::new);

  private final Map<Integer, MemberOperator> membersByPosition = new HashMap<>();
  private final Map<Integer, MemberOperator> membersByEdge = new HashMap<>();
  private final CompletableFuture<Void> exhausted = new CompletableFuture<>();
  private HeadOperator head;

  private Subtask() {}

  /** That of the calling task. */
  public static Subtask current() {
    return CURRENT.get();
  }

  /** Completes when the chain's source has ended. */
  public CompletableFuture<Void> exhausted() {
    if (head == null) throw notChained();
    return exhausted;
  }

  void join(MemberOperator member, int position, List<Integer> edges) {
    membersByPosition.put(position, member);
    for (int edge : edges) membersByEdge.put(edge, member);
  }

  /** Flink initializes a chain from its end, so all members have joined before the head does. */
  void lead(HeadOperator head, ChainPlan chain) {
    if (membersByPosition.size() != chain.operators().size()) throw notChained();
    this.head = head;
  }

  HeadOperator head() {
    return head;
  }

  List<MemberOperator> members() {
    return new ArrayList<>(membersByPosition.values());
  }

  @Override
  public void onBatch(Batch batch) {
    membersByEdge.get(batch.edge()).emit(batch);
  }

  @Override
  public void onWatermark(int edge, long watermark) {
    membersByEdge.get(edge).emitWatermark(watermark);
  }

  @Override
  public void onIdle(int edge, boolean idle) {
    membersByEdge.get(edge).emitIdle(idle);
  }

  @Override
  public void onState(int operator, int keyGroup, byte[] bytes) throws Exception {
    if (keyGroup == NO_KEY_GROUP) membersByPosition.get(operator).operatorState().add(bytes);
    else head.keyGroups().add(keyGroup, bytes);
  }

  @Override
  public void onMetrics(Metrics metrics) {
    membersByPosition.forEach((position, member) -> member.report(metrics.operators().get(position)));
    Counter sent = head
      .getContainingTask()
      .getEnvironment()
      .getMetricGroup()
      .getIOMetricGroup()
      .getNumRecordsOutCounter();
    MetricsMirror.set(sent, metrics.recordsSent());
  }

  @Override
  public void onExhausted() {
    exhausted.complete(null);
  }

  @Override
  public String[] onNoteRequests(NoteRequest[] requests) throws Exception {
    return Notes.serve(head.getContainingTask().getEnvironment().getGlobalAggregateManager(), requests);
  }

  private static IllegalStateException notChained() {
    return new IllegalStateException("Flink split a chain of Wirelock operators. Leave Flink's operator chaining on.");
  }
}
