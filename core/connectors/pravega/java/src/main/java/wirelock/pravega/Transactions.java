package wirelock.pravega;

import io.pravega.client.control.impl.Controller;
import io.pravega.client.stream.Stream;
import io.pravega.client.stream.Transaction;
import io.pravega.client.stream.TransactionalEventStreamWriter;
import io.pravega.client.stream.TxnFailedException;
import io.pravega.client.stream.impl.ByteBufferSerializer;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;

/** Writes events in transactions, whose leases the client renews. Calls must not overlap, but for {@link #close}. */
final class Transactions implements AutoCloseable {

  private static final String UNKNOWN = "UNKNOWN";

  private final Connection connection;
  private final Map<UUID, Transaction<ByteBuffer>> prepared = new ConcurrentHashMap<>();
  private volatile TransactionalEventStreamWriter<ByteBuffer> writer;
  private volatile Transaction<ByteBuffer> current;

  Transactions(Connection connection) {
    this.connection = connection;
  }

  void open(Stream stream, String id, long lease) {
    // The client would take the refusal of a lease for a passing fault, and keep trying.
    try (Controller controller = connection.impatientController()) {
      controller.abortTransaction(stream, controller.createTransaction(stream, lease).join().getTxnId()).join();
    }
    var config = Events.config().transactionTimeoutTime(lease).build();
    var factory = connection.factory(stream.getScope());
    writer = factory.createTransactionalEventWriter(id, stream.getStreamName(), new ByteBufferSerializer(), config);
  }

  /** Begins a transaction where none is open. */
  void write(ByteBuffer body) throws TxnFailedException {
    if (current == null) current = writer.beginTxn();
    // Left to itself, the client puts all of a transaction's events without a key into one segment.
    String anyKey = UUID.randomUUID().toString();
    for (EventBatch batch = new EventBatch(body); batch.next(); ) {
      current.writeEvent(batch.key == null ? anyKey : batch.key, batch.event);
    }
  }

  /** Makes the open transaction durable, and gives its id; null where there is none. */
  UUID prepare() throws TxnFailedException {
    Transaction<ByteBuffer> transaction = current;
    if (transaction == null) return null;
    transaction.flush();
    // Before a checkpoint holds it, a transaction that was aborted costs a restart, and no records.
    if (transaction.checkStatus() != Transaction.Status.OPEN) throw new TxnFailedException("It has been aborted.");
    current = null;
    prepared.put(transaction.getTxnId(), transaction);
    return transaction.getTxnId();
  }

  /**
   * Commits a transaction if it is open, and gives its status. Only that tells a second commit from a lost transaction:
   * the client throws the same for both.
   */
  String commit(Stream stream, UUID id, String writerId, Long time) throws TxnFailedException {
    Transaction<ByteBuffer> own = prepared.remove(id);
    String status = statusOf(stream, id);
    if (!isOpen(status)) return status;
    try {
      if (own == null) connection.controller.commitTransaction(stream, writerId, time, id).join();
      else if (time == null) own.commit();
      else own.commit(time);
      return Transaction.Status.COMMITTING.name();
    } catch (TxnFailedException | RuntimeException failure) {
      status = statusOf(stream, id);
      if (isOpen(status)) throw failure;
      return status;
    }
  }

  /** Prepared transactions stay, since a checkpoint may hold them. */
  @Override
  public void close() {
    if (writer != null) writer.close();
    if (current != null) current.abort();
  }

  private String statusOf(Stream stream, UUID id) {
    try {
      return connection.controller.checkTransactionStatus(stream, id).join().name();
    } catch (CompletionException failure) {
      if (Cause.hasStatus(failure, "NOT_FOUND")) return UNKNOWN;
      throw failure;
    }
  }

  private static boolean isOpen(String status) {
    return status.equals(Transaction.Status.OPEN.name());
  }
}
