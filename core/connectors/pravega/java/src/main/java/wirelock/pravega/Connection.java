package wirelock.pravega;

import io.pravega.client.ClientConfig;
import io.pravega.client.connection.impl.ConnectionPool;
import io.pravega.client.connection.impl.ConnectionPoolImpl;
import io.pravega.client.connection.impl.SocketConnectionFactoryImpl;
import io.pravega.client.control.impl.Controller;
import io.pravega.client.control.impl.ControllerImpl;
import io.pravega.client.control.impl.ControllerImplConfig;
import io.pravega.client.stream.impl.ClientFactoryImpl;
import io.pravega.shared.security.auth.Credentials;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The clients of one cluster. */
final class Connection implements AutoCloseable {

  /** Node's deadlines end a call, so the client keeps trying, and often enough to notice a recovery. */
  static final int RETRIES = 1_000_000;
  static final int MAX_BACKOFF_MILLIS = 1000;

  private static final int THREADS = 4;

  final Controller controller;
  final ConnectionPool pool;

  /** The client takes certificates only as a file. Null where there are none. */
  private final File trustStore;
  private final ClientConfig config;
  private final Map<String, ClientFactoryImpl> factories = new ConcurrentHashMap<>();

  /** How to reach the cluster. */
  static final class Settings {

    String controller;
    String method;
    String token;
    String certificates;
    boolean validateHostName;
  }

  private record Token(String getAuthenticationType, String getAuthenticationToken) implements Credentials {
    @Override
    public String toString() {
      return getAuthenticationType;
    }
  }

  Connection(Settings settings) throws IOException {
    trustStore =
      settings.certificates == null
        ? null
        : Files.writeString(Files.createTempFile("wirelock-", ".pem"), settings.certificates).toFile();
    config = ClientConfig.builder()
      .controllerURI(URI.create(settings.controller))
      .credentials(settings.method == null ? null : new Token(settings.method, settings.token))
      .trustStore(trustStore == null ? null : trustStore.getPath())
      .validateHostName(settings.validateHostName)
      .build();
    pool = new ConnectionPoolImpl(config, new SocketConnectionFactoryImpl(config, THREADS));
    controller = newController(RETRIES);
  }

  /** A controller client that gives the reason for a failure at once. The caller closes it. */
  Controller impatientController() {
    return newController(1);
  }

  /** It shares this connection, so it must not be closed. */
  ClientFactoryImpl factory(String scope) {
    return factories.computeIfAbsent(scope, name -> new ClientFactoryImpl(name, controller, pool));
  }

  /** Leaves nothing on disk. No further segment store can then be reached over TLS. */
  void removeFiles() {
    if (trustStore != null) trustStore.delete();
  }

  @Override
  public void close() {
    controller.close();
    pool.close();
  }

  private Controller newController(int attempts) {
    var retrying = ControllerImplConfig.builder().retryAttempts(attempts).maxBackoffMillis(MAX_BACKOFF_MILLIS);
    return new ControllerImpl(retrying.clientConfig(config).build(), pool.getInternalExecutor());
  }
}
