package wirelock.pravega;

import io.pravega.client.segment.impl.Segment;
import io.pravega.client.stream.Stream;
import io.pravega.client.stream.StreamCut;
import io.pravega.client.stream.impl.StreamCutImpl;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One part of a stream cut. It is no record, because this version of Gson cannot read those. */
final class SegmentOffset {

  private final long segment;
  private final long offset;

  SegmentOffset(long segment, long offset) {
    this.segment = segment;
    this.offset = offset;
  }

  static List<SegmentOffset> partsOf(StreamCut cut) {
    Map<Segment, Long> positions = cut.asImpl().getPositions();
    return positions
      .keySet()
      .stream()
      .map(key -> new SegmentOffset(key.getSegmentId(), positions.get(key)))
      .toList();
  }

  static StreamCut toCut(Stream stream, List<SegmentOffset> parts) {
    Map<Segment, Long> positions = new HashMap<>();
    for (SegmentOffset part : parts) {
      positions.put(new Segment(stream.getScope(), stream.getStreamName(), part.segment), part.offset);
    }
    return new StreamCutImpl(stream, positions);
  }
}
