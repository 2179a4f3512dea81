package wirelock.pravega;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/** Reads the events of a write. Each is an int with the length of its key or -1, the key, an int and its bytes. */
final class EventBatch {

  private final ByteBuffer body;

  /** Null where the event has no routing key. */
  String key;
  ByteBuffer event;

  EventBatch(ByteBuffer body) {
    this.body = body;
  }

  /** Moves to the next event, if there is one. */
  boolean next() {
    if (!body.hasRemaining()) return false;
    int keyLength = body.getInt();
    key = keyLength < 0 ? null : StandardCharsets.UTF_8.decode(take(keyLength)).toString();
    event = take(body.getInt());
    return true;
  }

  private ByteBuffer take(int length) {
    ByteBuffer part = body.slice(body.position(), length);
    body.position(body.position() + length);
    return part;
  }
}
