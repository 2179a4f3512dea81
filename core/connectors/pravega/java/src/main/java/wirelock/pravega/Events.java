package wirelock.pravega;

import io.pravega.client.stream.EventStreamWriter;
import io.pravega.client.stream.EventWriterConfig;
import io.pravega.client.stream.Stream;
import io.pravega.client.stream.impl.ByteBufferSerializer;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;

/** Writes events outside transactions. Calls must not overlap, but for {@link #close}. */
final class Events implements AutoCloseable {

  private static final long MAX_UNACKNOWLEDGED_BYTES = 16 << 20;
  private static final int EVENT_OVERHEAD_BYTES = 256;

  private final Connection connection;
  private final Queue<Sent> unacknowledged = new ArrayDeque<>();
  private long unacknowledgedBytes;
  private volatile EventStreamWriter<ByteBuffer> writer;

  private record Sent(CompletableFuture<Void> acknowledged, int bytes) {}

  Events(Connection connection) {
    this.connection = connection;
  }

  /** What every writer is made with. */
  static EventWriterConfig.EventWriterConfigBuilder config() {
    return EventWriterConfig.builder()
      .retryAttempts(Connection.RETRIES)
      .maxBackoffMillis(Connection.MAX_BACKOFF_MILLIS);
  }

  void open(Stream stream, String id) {
    var factory = connection.factory(stream.getScope());
    writer = factory.createEventWriter(id, stream.getStreamName(), new ByteBufferSerializer(), config().build());
  }

  /** Waits only where too much is under way. Throws the failure of an earlier write. */
  void write(ByteBuffer body) {
    for (EventBatch batch = new EventBatch(body); batch.next(); ) {
      int bytes = batch.event.remaining() + EVENT_OVERHEAD_BYTES;
      var acknowledged = batch.key == null ? writer.writeEvent(batch.event) : writer.writeEvent(batch.key, batch.event);
      unacknowledged.add(new Sent(acknowledged, bytes));
      unacknowledgedBytes += bytes;
    }
    settle(MAX_UNACKNOWLEDGED_BYTES);
  }

  /** Waits until every event is durable, which the client's flush alone does not promise. Then notes the time, if any. */
  void flush(Long time) {
    writer.flush();
    settle(0);
    if (time != null) writer.noteTime(time);
  }

  @Override
  public void close() {
    if (writer != null) writer.close();
  }

  private void settle(long allowedBytes) {
    for (Sent oldest; (oldest = unacknowledged.peek()) != null; ) {
      if (!oldest.acknowledged.isDone() && unacknowledgedBytes <= allowedBytes) return;
      oldest.acknowledged.join();
      unacknowledgedBytes -= unacknowledged.remove().bytes;
    }
  }
}
