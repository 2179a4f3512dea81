package wirelock.pravega;

import io.pravega.client.control.impl.Controller;
import io.pravega.client.stream.Stream;
import io.pravega.shared.security.auth.AccessOperation;
import java.io.IOException;
import java.nio.ByteBuffer;

/** What one subtask of a source or sink has open. */
final class Session {

  private final Connection connection;
  private final Segments segments;
  private final WriterTimes writerTimes;
  private final ReaderGroups groups;
  private final Events events;
  private final Transactions transactions;

  Session(Connection.Settings settings) throws IOException {
    connection = new Connection(settings);
    segments = new Segments(connection);
    writerTimes = new WriterTimes(connection);
    groups = new ReaderGroups(connection);
    events = new Events(connection);
    transactions = new Transactions(connection);
  }

  Object perform(Call call, ByteBuffer body) throws Exception {
    return switch (call.operation) {
      case "find" -> find(call.stream(), call.writing);
      case "head" -> segments.head(call.stream());
      case "tail" -> segments.tail(call.stream());
      case "extent" -> segments.extent(call.segment());
      case "successors" -> segments.successors(call.segment());
      case "read" -> segments.read(call.segment(), call.offset);
      case "marks" -> writerTimes.next(call.stream());
      case "groupPosition" -> groups.position(call.group);
      case "moveGroup" -> groups.move(call.group, call.cuts);
      case "prepare" -> transactions.prepare();
      case "commit" -> transactions.commit(call.stream(), call.transaction, call.writer, call.time);
      default -> {
        act(call, body);
        yield null;
      }
    };
  }

  void removeFiles() {
    connection.removeFiles();
  }

  void close() {
    // The rest may block until the JVM is killed.
    removeFiles();
    try (connection; segments; events; transactions) {
      writerTimes.close();
    }
  }

  private void act(Call call, ByteBuffer body) throws Exception {
    switch (call.operation) {
      case "openWriter" -> events.open(call.stream(), call.writer);
      case "write" -> events.write(body);
      case "flush" -> events.flush(call.time);
      case "openTransactions" -> transactions.open(call.stream(), call.writer, call.lease);
      case "writeInTransaction" -> transactions.write(body);
      default -> throw new IllegalArgumentException("There is no operation " + call.operation + ".");
    }
  }

  private String find(Stream stream, boolean writing) {
    String scope = stream.getScope();
    try (Controller controller = connection.impatientController()) {
      if (!controller.checkStreamExists(scope, stream.getStreamName()).join()) {
        return controller.checkScopeExists(scope).join() ? "no-stream" : "no-scope";
      }
      // Denied its token, a writer would keep asking.
      var access = writing ? AccessOperation.WRITE : AccessOperation.READ;
      controller.getOrRefreshDelegationTokenFor(scope, stream.getStreamName(), access).join();
      return controller.getCurrentSegments(scope, stream.getStreamName()).join().getSegments().isEmpty()
        ? "sealed"
        : "open";
    }
  }
}
