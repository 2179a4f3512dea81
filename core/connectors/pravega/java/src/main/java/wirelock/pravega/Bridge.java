package wirelock.pravega;

import com.google.gson.Gson;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import wirelock.jvm.Frame;
import wirelock.jvm.FrameReader;
import wirelock.jvm.FrameWriter;

/**
 * Serves the calls of client/bridge.ts, each on a thread of its own, until standard input ends. A call may block for
 * ever: the deadlines are Node's. A frame's payload is an int with the length of a JSON header, the header, and a body.
 */
public final class Bridge {

  private static final int MESSAGE = 1;
  private static final Gson JSON = new Gson();

  private final Map<Integer, Session> sessions = new ConcurrentHashMap<>();
  private final FrameWriter output = new FrameWriter(new FileOutputStream(FileDescriptor.out));

  private record Answer(int id, Object value, List<Cause> causes) {}

  private Bridge() {}

  public static void main(String[] args) throws IOException {
    // Nothing that a library prints may be taken for a frame.
    System.setOut(System.err);
    Bridge bridge = new Bridge();
    ExecutorService threads = Executors.newCachedThreadPool();
    FrameReader input = new FrameReader(System.in);
    try {
      for (Frame frame; (frame = input.read()) != null; ) {
        ByteBuffer payload = frame.buffer();
        threads.execute(() -> bridge.serve(payload));
      }
    } finally {
      bridge.sessions.values().forEach(Session::removeFiles);
      Runtime.getRuntime().halt(0);
    }
  }

  private void serve(ByteBuffer payload) {
    byte[] header = new byte[payload.getInt()];
    payload.get(header);
    Call call = JSON.fromJson(new String(header, StandardCharsets.UTF_8), Call.class);
    try {
      Object result = perform(call, payload);
      if (result instanceof Segments.Chunk chunk) send(new Answer(call.id, chunk.outcome(), null), chunk.bytes());
      else send(new Answer(call.id, result, null), ByteBuffer.allocate(0));
    } catch (Throwable failure) {
      send(new Answer(call.id, null, Cause.chainOf(failure)), ByteBuffer.allocate(0));
    }
  }

  private Object perform(Call call, ByteBuffer body) throws Exception {
    switch (call.operation) {
      case "open" -> sessions.put(call.session, new Session(call.settings));
      case "close" -> sessions.remove(call.session).close();
      default -> {
        return sessions.get(call.session).perform(call, body);
      }
    }
    return null;
  }

  private void send(Answer answer, ByteBuffer body) {
    byte[] header = JSON.toJson(answer).getBytes(StandardCharsets.UTF_8);
    ByteBuffer payload = ByteBuffer.allocate(Integer.BYTES + header.length + body.remaining());
    try {
      output.write(new Frame(MESSAGE, payload.putInt(header.length).put(header).put(body).array()));
      output.flush();
    } catch (IOException gone) {
      Runtime.getRuntime().halt(0);
    }
  }
}
