package wirelock.flink.worker;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.flink.util.FileUtils;
import org.apache.flink.util.IOUtils;

/**
 * A Node child and a private socket to it. Its standard streams are the user's: they go to the task manager's, and
 * nothing written there can be taken for a frame.
 */
final class NodeProcess {

  private static final long GRACE_SECONDS = 10;
  private static final int LONGEST_SOCKET_FOLDER = 60;

  private final Process process;
  private final LineRelay output;
  private final LineRelay errors;
  private SocketChannel channel;

  private NodeProcess(Process process) throws IOException {
    this.process = process;
    process.getOutputStream().close();
    output = LineRelay.start(process.getInputStream(), System.out);
    errors = LineRelay.start(process.getErrorStream(), System.err);
  }

  /** Runs {@code command} with a socket's path as its last argument, and waits until it connects. */
  static NodeProcess start(List<String> command) throws IOException {
    Path folder = Files.createTempDirectory(socketRoot(), "wirelock-");
    try (ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      Path socket = folder.resolve("socket");
      server.bind(UnixDomainSocketAddress.of(socket));
      NodeProcess node = new NodeProcess(spawn(command, socket));
      node.accept(server);
      return node;
    } finally {
      FileUtils.deleteDirectoryQuietly(folder.toFile());
    }
  }

  SocketChannel channel() {
    return channel;
  }

  /** The error for a worker that went away without a word. */
  WorkerException death() {
    stop();
    String status = process.isAlive() ? "stopped answering" : "ended with exit code " + process.exitValue();
    return new WorkerException(("The Node worker " + status + ".\n" + errors.tail()).strip());
  }

  /** Closes the socket, on which the worker cleans up and exits. Kills it where that takes too long. */
  void stop() {
    IOUtils.closeQuietly(channel);
    // Flink interrupts a task to cancel it, which is no reason to deny the user's functions their `close`.
    boolean interrupted = Thread.interrupted();
    try {
      if (!process.waitFor(GRACE_SECONDS, TimeUnit.SECONDS)) process.destroyForcibly().waitFor(1, TimeUnit.SECONDS);
      output.awaitEnd();
      errors.awaitEnd();
    } catch (InterruptedException again) {
      interrupted = true;
      process.destroyForcibly();
    }
    if (interrupted) Thread.currentThread().interrupt();
  }

  private void accept(ServerSocketChannel server) throws IOException {
    process.onExit().thenRun(() -> IOUtils.closeQuietly(server));
    try {
      channel = server.accept();
    } catch (IOException failure) {
      if (!process.isAlive()) throw death();
      process.destroyForcibly();
      throw failure;
    }
  }

  private static Process spawn(List<String> command, Path socket) throws WorkerException {
    List<String> words = new ArrayList<>(command);
    words.add(socket.toString());
    ProcessBuilder builder = new ProcessBuilder(words);
    // A connector's Java helper can then run on the task manager's own Java, which need not be on the PATH.
    builder.environment().putIfAbsent("JAVA_HOME", System.getProperty("java.home"));
    try {
      return builder.start();
    } catch (IOException failure) {
      throw new WorkerException(
        "This task manager cannot start Node: " +
          failure.getMessage() +
          ". Install Node 20.19 or newer on every task manager, and put it on the PATH or set " +
          WorkerOptions.NODE.key() +
          "."
      );
    }
  }

  /** A socket's path may have only about a hundred bytes. */
  private static Path socketRoot() {
    String temporary = System.getProperty("java.io.tmpdir");
    return Path.of(temporary.length() <= LONGEST_SOCKET_FOLDER ? temporary : "/tmp");
  }
}
