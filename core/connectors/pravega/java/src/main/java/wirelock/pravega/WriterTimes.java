package wirelock.pravega;

import io.pravega.client.state.Revision;
import io.pravega.client.state.RevisionedStreamClient;
import io.pravega.client.state.SynchronizerConfig;
import io.pravega.client.stream.Stream;
import io.pravega.client.stream.TruncatedDataException;
import io.pravega.client.watermark.WatermarkSerializer;
import io.pravega.shared.NameUtils;
import io.pravega.shared.watermarks.Watermark;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Reads the marks that the controller makes from the times which a stream's writers note. */
final class WriterTimes {

  private final Connection connection;
  private final Map<Stream, RevisionedStreamClient<Watermark>> clients = new ConcurrentHashMap<>();
  private final Map<Stream, Revision> lastRead = new ConcurrentHashMap<>();

  record Mark(long time, List<SegmentOffset> cut) {}

  WriterTimes(Connection connection) {
    this.connection = connection;
  }

  /** The marks since the last call, oldest first. */
  List<Mark> next(Stream stream) {
    var client = clients.computeIfAbsent(stream, this::open);
    List<Mark> marks = new ArrayList<>();
    try {
      var entries = client.readFrom(lastRead.computeIfAbsent(stream, key -> client.fetchOldestRevision()));
      entries.forEachRemaining(entry -> {
        marks.add(toMark(entry.getValue()));
        lastRead.put(stream, entry.getKey());
      });
    } catch (TruncatedDataException expired) {
      lastRead.remove(stream);
    }
    return marks;
  }

  void close() {
    clients.values().forEach(RevisionedStreamClient::close);
  }

  private RevisionedStreamClient<Watermark> open(Stream stream) {
    String name = NameUtils.getMarkStreamForStream(stream.getStreamName());
    var config = SynchronizerConfig.builder().build();
    return connection.factory(stream.getScope()).createRevisionedStreamClient(name, new WatermarkSerializer(), config);
  }

  private static Mark toMark(Watermark watermark) {
    List<SegmentOffset> cut = new ArrayList<>();
    watermark.getStreamCut().forEach((range, offset) -> cut.add(new SegmentOffset(range.getSegmentId(), offset)));
    return new Mark(watermark.getLowerTimeBound(), cut);
  }
}
