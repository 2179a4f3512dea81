package wirelock.pravega;

import io.pravega.client.segment.impl.Segment;
import io.pravega.client.stream.Stream;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** The header of a call. client/operations.ts says which arguments each operation has. */
final class Call {

  int id;
  int session;
  String operation;

  Connection.Settings settings;
  String stream;
  long segment;
  long offset;
  boolean writing;
  String group;
  Map<String, List<SegmentOffset>> cuts;
  String writer;
  Long lease;
  Long time;
  UUID transaction;

  Stream stream() {
    return Stream.of(stream);
  }

  Segment segment() {
    return new Segment(stream().getScope(), stream().getStreamName(), segment);
  }
}
