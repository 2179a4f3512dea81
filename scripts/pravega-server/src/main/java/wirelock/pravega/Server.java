package wirelock.pravega;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.pravega.client.ClientConfig;
import io.pravega.local.InProcPravegaCluster;
import io.pravega.shared.security.auth.DefaultCredentials;
import io.pravega.shared.security.crypto.StrongPasswordProcessor;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.Executors;

/**
 * Runs Pravega, and beside it a {@link Peer} whose methods are called over HTTP. Takes the ports of ZooKeeper, the
 * controller, the segment store and the peer. With PASSWORD set, it wants TLS and that password from the user admin.
 */
public final class Server {

  private static final Gson JSON = new Gson();

  private Server() {}

  public static void main(String[] args) {
    try {
      start(Arrays.stream(args).mapToInt(Integer::parseInt).toArray(), System.getenv("PASSWORD"));
      System.out.println("Pravega is ready");
    } catch (Throwable failure) {
      failure.printStackTrace();
      Runtime.getRuntime().halt(1);
    }
  }

  private static void start(int[] ports, String password) throws Exception {
    var builder = InProcPravegaCluster.builder()
      .isInProcZK(true)
      .zkPort(ports[0])
      .isInMemStorage(true)
      .isInProcController(true)
      .controllerCount(1)
      .controllerPorts(new int[] { ports[1] })
      .isInProcSegmentStore(true)
      .segmentStoreCount(1)
      .segmentStorePorts(new int[] { ports[2] })
      .containerCount(1)
      .enableRestServer(false)
      .metricsReportInterval(60)
      .keyFile("key.pem")
      .certFile("certificate.pem")
      .jksKeyFile("unused")
      .jksTrustFile("unused")
      .keyPasswordFile("unused");
    var client = ClientConfig.builder().controllerURI(URI.create("tcp://localhost:" + ports[1]));
    if (password != null) {
      // The controller hashes the password again for every request.
      String hash = StrongPasswordProcessor.builder().iterations(1).build().encryptPassword(password);
      String accounts = "admin:" + hash + ":prn::*,READ_UPDATE;\nreader:" + hash + ":prn::*,READ;\n";
      Files.writeString(Path.of("accounts"), accounts);
      builder.enableTls(true).enableAuth(true).userName("admin").passwd(password).passwdFile("accounts");
      client.controllerURI(URI.create("tls://localhost:" + ports[1])).trustStore("certificate.pem");
      client.credentials(new DefaultCredentials(password, "admin"));
    }
    builder.build().start();

    Peer peer = new Peer(client.build());
    HttpServer http = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), ports[3]), 0);
    http.setExecutor(Executors.newCachedThreadPool());
    for (Method method : Peer.class.getMethods()) {
      http.createContext("/" + method.getName() + "/", exchange -> serve(exchange, peer, method));
    }
    http.start();
  }

  /** The request is a JSON array of the arguments. */
  private static void serve(HttpExchange exchange, Peer peer, Method method) throws IOException {
    int status = 200;
    String answer;
    try {
      String request = new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8);
      JsonArray given = JSON.fromJson(request, JsonArray.class);
      Object[] arguments = new Object[given.size()];
      Arrays.setAll(arguments, index -> JSON.fromJson(given.get(index), method.getParameterTypes()[index]));
      answer = JSON.toJson(method.invoke(peer, arguments));
    } catch (ReflectiveOperationException | RuntimeException failure) {
      status = 500;
      answer = String.valueOf(failure.getCause() == null ? failure : failure.getCause());
    }
    try (exchange) {
      byte[] bytes = answer.getBytes(StandardCharsets.UTF_8);
      exchange.sendResponseHeaders(status, bytes.length);
      exchange.getResponseBody().write(bytes);
    }
  }
}
