package wirelock.flink.worker;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import wirelock.flink.plan.Json;
import wirelock.flink.shuffle.Batch;
import wirelock.jvm.Frame;
import wirelock.jvm.FrameWriter;

/**
 * The Node process that runs one subtask of a chain. Only the task's thread may call it.
 *
 * <p>It cannot deadlock: the worker always reads, because no more is sent than it has room for, and whenever the task
 * waits for the worker, it passes the worker's output on.
 */
public final class Worker {

  private static final int FRAME_BYTES = 1 << 16;
  private static final byte[] NOTHING = new byte[0];

  private final NodeProcess process;
  private final FrameWriter writer;
  private final Inbox inbox;
  private final WorkerListener listener;
  private final long inputBuffer;

  private final ByteArrayOutputStream records = new ByteArrayOutputStream();
  private int recordsEdge;
  private long unconsumedBytes;
  private boolean awaitingAnswer;

  /** What a worker is told of its subtask. */
  public record Assignment(
    int chain,
    int subtaskIndex,
    int parallelism,
    int attempt,
    boolean checkpointing,
    boolean restored
  ) {}

  private record Failure(String text, boolean permanent) {}

  /** Starts the process. {@code onArrival} is called, on another thread, when there is something to {@link #receive}. */
  public Worker(Path code, ReadableConfig config, WorkerListener listener, Runnable onArrival) throws IOException {
    this.listener = listener;
    inputBuffer = config.get(WorkerOptions.INPUT_BUFFER).getBytes();
    process = NodeProcess.start(command(code, config));
    writer = new FrameWriter(ChannelStreams.output(process.channel()));
    inbox = new Inbox(ChannelStreams.input(process.channel()), onArrival);
    inbox.start();
  }

  /** Has the worker load the job and create its chain. */
  public void start(Assignment assignment) throws Exception {
    request(Protocol.START, Json.write(assignment));
  }

  /** Hands over stored state, between {@link #start} and {@link #open}. */
  public void restore(byte[] blob) throws Exception {
    send(Protocol.RESTORE, blob);
  }

  /** Opens the operators, after which output may come at any time. */
  public void open() throws Exception {
    request(Protocol.OPEN, NOTHING);
  }

  /** Queues records. Neighbouring batches of an edge share a frame, since a key group's batch is often small. */
  public void push(Batch batch) throws Exception {
    if (batch.edge() != recordsEdge) sendRecords();
    if (records.size() == 0) {
      recordsEdge = batch.edge();
      records.writeBytes(
        ByteBuffer.allocate(Short.BYTES)
          .putShort((short) recordsEdge)
          .array()
      );
    }
    records.write(batch.bytes(), batch.offset(), batch.length());
    if (records.size() >= FRAME_BYTES) sendRecords();
  }

  /** Queues a watermark. */
  public void advanceWatermark(long watermark) throws Exception {
    sendRecords();
    send(Protocol.WATERMARK, number(watermark == Long.MAX_VALUE ? Double.POSITIVE_INFINITY : watermark));
  }

  /** Queues the news that all inputs are idle, or no longer are. */
  public void setIdle(boolean idle) throws Exception {
    sendRecords();
    send(Protocol.IDLE, new byte[] { flag(idle) });
  }

  /** Sends what is queued. */
  public void flush() throws Exception {
    sendRecords();
    flushSocket();
  }

  /** Passes on all output of what was sent so far. The worker then stays silent until {@link #snapshot}. */
  public void prepareCheckpoint(long checkpointId) throws Exception {
    request(Protocol.PREPARE, number(checkpointId));
  }

  /** Passes the state to the listener. After the {@code last} snapshot, the worker only commits. */
  public void snapshot(long checkpointId, boolean changedOnly, boolean last) throws Exception {
    ByteBuffer payload = ByteBuffer.allocate(Double.BYTES + 2).putDouble(checkpointId);
    request(Protocol.SNAPSHOT, payload.put(flag(changedOnly)).put(flag(last)).array());
  }

  /** Has the sinks commit what they prepared up to a checkpoint; infinity commits all. */
  public void commit(double checkpointId) throws Exception {
    request(Protocol.COMMIT, number(checkpointId));
  }

  /** Ends the input, and passes on the last output. */
  public void finish() throws Exception {
    request(Protocol.FINISH, NOTHING);
  }

  /** Passes on what has arrived, without waiting for more. */
  public void receive() throws Exception {
    for (int waiting = inbox.size(); waiting > 0; waiting--) handle(inbox.take());
  }

  /** Ends the process. */
  public void close() {
    process.stop();
    inbox.interrupt();
  }

  private void request(int type, byte[] payload) throws Exception {
    sendRecords();
    awaitingAnswer = true;
    send(type, payload);
    flushSocket();
    while (awaitingAnswer) handle(inbox.take());
  }

  private void sendRecords() throws Exception {
    if (records.size() == 0) return;
    byte[] payload = records.toByteArray();
    records.reset();
    send(Protocol.RECORDS, payload);
  }

  private void send(int type, byte[] payload) throws Exception {
    while (unconsumedBytes > inputBuffer) {
      flushSocket();
      handle(inbox.take());
    }
    unconsumedBytes += payload.length;
    write(type, payload);
  }

  /** The worker takes the answer at once, so it needs no room. */
  private void answerNotes(NoteRequest[] requests) throws Exception {
    write(Protocol.NOTE_VALUES, Json.write(listener.onNoteRequests(requests)));
    flushSocket();
  }

  private void write(int type, byte[] payload) throws Exception {
    try {
      writer.write(new Frame(type, payload));
    } catch (IOException gone) {
      throwLastWords();
    }
  }

  private void flushSocket() throws Exception {
    try {
      writer.flush();
    } catch (IOException gone) {
      throwLastWords();
    }
  }

  /** A broken socket says less than the failure or the exit code that is on its way. */
  private void throwLastWords() throws Exception {
    while (true) handle(inbox.take());
  }

  private void handle(Frame frame) throws Exception {
    if (frame == Inbox.END) throw process.death();
    ByteBuffer payload = frame.buffer();
    switch (frame.type()) {
      case Protocol.DONE -> awaitingAnswer = false;
      case Protocol.CONSUMED -> unconsumedBytes -= payload.getInt();
      case Protocol.OUTPUT -> emitBatches(payload);
      // The cast turns infinity into Flink's last watermark.
      case Protocol.OUTPUT_WATERMARK -> listener.onWatermark(payload.getChar(), (long) Math.floor(payload.getDouble()));
      case Protocol.OUTPUT_IDLE -> listener.onIdle(payload.getChar(), payload.get() != 0);
      case Protocol.STATE -> listener.onState(payload.getChar(), payload.getShort(), rest(payload));
      case Protocol.METRICS -> listener.onMetrics(Json.read(frame.payload(), WorkerListener.Metrics.class));
      case Protocol.EXHAUSTED -> listener.onExhausted();
      case Protocol.NOTE_REQUESTS -> answerNotes(Json.read(frame.payload(), NoteRequest[].class));
      case Protocol.FAILURE -> throw toException(Json.read(frame.payload(), Failure.class));
      default -> throw new WorkerException("The Node worker sent a frame of the unknown type " + frame.type() + ".");
    }
  }

  private void emitBatches(ByteBuffer payload) {
    int edge = payload.getChar();
    while (payload.hasRemaining()) {
      int keyGroup = payload.getChar();
      int length = payload.getInt();
      listener.onBatch(new Batch(edge, keyGroup, payload.array(), payload.position(), length));
      payload.position(payload.position() + length);
    }
  }

  private static Exception toException(Failure failure) {
    WorkerException exception = new WorkerException(failure.text());
    return failure.permanent() ? new SuppressRestartsException(exception) : exception;
  }

  private static List<String> command(Path code, ReadableConfig config) {
    List<String> command = new ArrayList<>(List.of(config.get(WorkerOptions.NODE), "--enable-source-maps"));
    command.addAll(config.get(WorkerOptions.NODE_FLAGS));
    command.add(code.resolve("worker.mjs").toString());
    return command;
  }

  private static byte[] rest(ByteBuffer payload) {
    return Arrays.copyOfRange(payload.array(), payload.position(), payload.limit());
  }

  private static byte[] number(double value) {
    return ByteBuffer.allocate(Double.BYTES).putDouble(value).array();
  }

  private static byte flag(boolean value) {
    return (byte) (value ? 1 : 0);
  }
}
