package wirelock.pravega;

import io.pravega.client.admin.impl.StreamCutHelper;
import io.pravega.client.security.auth.DelegationTokenProvider;
import io.pravega.client.security.auth.DelegationTokenProviderFactory;
import io.pravega.client.segment.impl.EndOfSegmentException;
import io.pravega.client.segment.impl.NoSuchSegmentException;
import io.pravega.client.segment.impl.Segment;
import io.pravega.client.segment.impl.SegmentInfo;
import io.pravega.client.segment.impl.SegmentInputStream;
import io.pravega.client.segment.impl.SegmentInputStreamFactoryImpl;
import io.pravega.client.segment.impl.SegmentMetadataClient;
import io.pravega.client.segment.impl.SegmentMetadataClientFactoryImpl;
import io.pravega.client.segment.impl.SegmentTruncatedException;
import io.pravega.client.stream.Stream;
import io.pravega.common.Exceptions;
import io.pravega.shared.security.auth.AccessOperation;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Reads segments, and tells how they follow one another. It works below reader groups, which move segments between
 * readers at moments that have nothing to do with a job's checkpoints.
 */
final class Segments implements AutoCloseable {

  private static final int CHUNK_BYTES = 256 << 10;
  private static final long POLL_MILLIS = 500;

  private final Connection connection;
  private final Map<Stream, DelegationTokenProvider> tokens = new ConcurrentHashMap<>();
  private final Map<Segment, SegmentInputStream> inputs = new ConcurrentHashMap<>();

  record Extent(long start, long end, boolean sealed) {}

  record Successor(long segment, List<Long> after) {}

  /** A segment's bytes as they are stored. They may end inside an event. */
  record Chunk(String outcome, ByteBuffer bytes) {}

  Segments(Connection connection) {
    this.connection = connection;
  }

  List<SegmentOffset> head(Stream stream) {
    return SegmentOffset.partsOf(cuts().fetchHeadStreamCut(stream).join());
  }

  /** Empty where the stream is sealed. */
  List<SegmentOffset> tail(Stream stream) {
    return SegmentOffset.partsOf(cuts().fetchTailStreamCut(stream).join());
  }

  /** Null where the segment has been deleted. */
  Extent extent(Segment segment) {
    var factory = new SegmentMetadataClientFactoryImpl(connection.controller, connection.pool);
    try (SegmentMetadataClient client = factory.createSegmentMetadataClient(segment, tokenFor(segment))) {
      SegmentInfo info = client.getSegmentInfo().join();
      return new Extent(info.getStartingOffset(), info.getWriteOffset(), info.isSealed());
    } catch (CompletionException failure) {
      if (Exceptions.unwrap(failure) instanceof NoSuchSegmentException) return null;
      throw failure;
    }
  }

  List<Successor> successors(Segment segment) {
    var successors = connection.controller.getSuccessors(segment).join().getSegmentToPredecessor();
    return successors
      .entrySet()
      .stream()
      .map(entry -> new Successor(entry.getKey().getSegment().getSegmentId(), entry.getValue()))
      .toList();
  }

  /** Waits a short while for bytes. Calls for one segment must not overlap. */
  Chunk read(Segment segment, long offset) {
    var factory = new SegmentInputStreamFactoryImpl(connection.controller, connection.pool);
    var input = inputs.computeIfAbsent(segment, key -> factory.createInputStreamForSegment(key, tokenFor(key), offset));
    ByteBuffer bytes = ByteBuffer.allocate(CHUNK_BYTES);
    try {
      input.read(bytes, POLL_MILLIS);
      return new Chunk("more", bytes.flip());
    } catch (EndOfSegmentException | SegmentTruncatedException over) {
      inputs.remove(segment).close();
      return new Chunk(over instanceof EndOfSegmentException ? "ended" : "truncated", bytes.limit(0));
    }
  }

  @Override
  public void close() {
    inputs.values().forEach(SegmentInputStream::close);
  }

  private StreamCutHelper cuts() {
    return new StreamCutHelper(connection.controller, connection.pool);
  }

  private DelegationTokenProvider tokenFor(Segment segment) {
    return tokens.computeIfAbsent(segment.getStream(), stream ->
      DelegationTokenProviderFactory.create(connection.controller, segment, AccessOperation.READ)
    );
  }
}
