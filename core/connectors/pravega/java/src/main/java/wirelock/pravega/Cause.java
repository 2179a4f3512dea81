package wirelock.pravega;

import com.google.common.base.Throwables;
import io.grpc.StatusRuntimeException;
import java.util.List;

/** One exception of a failure. {@code status} is gRPC's code, where it has one. */
record Cause(String type, String message, String status) {
  /** Outermost first. */
  static List<Cause> chainOf(Throwable failure) {
    return Throwables.getCausalChain(failure).stream().map(Cause::of).toList();
  }

  /** Whether the failure has this gRPC code, at any depth. */
  static boolean hasStatus(Throwable failure, String status) {
    return chainOf(failure)
      .stream()
      .anyMatch(cause -> status.equals(cause.status));
  }

  private static Cause of(Throwable thrown) {
    String status = thrown instanceof StatusRuntimeException grpc ? grpc.getStatus().getCode().name() : null;
    return new Cause(thrown.getClass().getSimpleName(), thrown.getMessage(), status);
  }
}
