package wirelock.flink.worker;

import java.util.List;
import java.util.Map;
import wirelock.flink.shuffle.Batch;

/** Takes what a worker sends, on the task's thread. Operators are named by their position in the chain. */
public interface WorkerListener {
  /** The key group of state that belongs to none. */
  int NO_KEY_GROUP = -1;

  /** Records for an edge. */
  void onBatch(Batch batch);

  /** A watermark for an edge. */
  void onWatermark(int edge, long watermark);

  /** An edge became idle, or active again. */
  void onIdle(int edge, boolean idle);

  /** A part of a snapshot. A key group's parts come in a row; one without bytes says that it has become empty. */
  void onState(int operator, int keyGroup, byte[] bytes) throws Exception;

  /** The latest figures. */
  void onMetrics(Metrics metrics);

  /** The chain's source has ended, and all of its output has been sent. */
  void onExhausted();

  /** A call to the job's noticeboard. Gives what each request's note says afterwards. */
  String[] onNoteRequests(NoteRequest[] requests) throws Exception;

  /** The figures of a subtask, with the records it sent to other tasks. */
  record Metrics(long recordsSent, List<OperatorMetrics> operators) {}

  /** The figures of one operator, with the user's own. */
  record OperatorMetrics(long recordsIn, long recordsOut, Map<String, Long> counters, Map<String, Double> gauges) {}
}
