package wirelock.pravega;

import io.pravega.client.BatchClientFactory;
import io.pravega.client.ClientConfig;
import io.pravega.client.EventStreamClientFactory;
import io.pravega.client.admin.ReaderGroupManager;
import io.pravega.client.admin.StreamManager;
import io.pravega.client.control.impl.Controller;
import io.pravega.client.control.impl.ControllerImpl;
import io.pravega.client.control.impl.ControllerImplConfig;
import io.pravega.client.stream.EventStreamReader;
import io.pravega.client.stream.EventStreamWriter;
import io.pravega.client.stream.EventWriterConfig;
import io.pravega.client.stream.ReaderConfig;
import io.pravega.client.stream.ReaderGroupConfig;
import io.pravega.client.stream.ScalingPolicy;
import io.pravega.client.stream.Serializer;
import io.pravega.client.stream.Stream;
import io.pravega.client.stream.StreamConfiguration;
import io.pravega.client.stream.StreamCut;
import io.pravega.client.stream.impl.UTF8StringSerializer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.stream.IntStream;

/** Pravega's own client, which shares no code with the connector. Streams and groups are in the scope {@code demo}. */
public final class Peer {

  private static final String SCOPE = "demo";
  private static final Serializer<String> TEXT = new UTF8StringSerializer();
  private static final int KEY_SAMPLES = 256;

  private final ScheduledExecutorService executor = Executors.newScheduledThreadPool(2);
  private final Map<String, EventStreamWriter<String>> writers = new ConcurrentHashMap<>();
  private final Map<String, EventStreamReader<String>> readers = new ConcurrentHashMap<>();
  private final StreamManager streams;
  private final Controller controller;
  private final EventStreamClientFactory clients;
  private final BatchClientFactory batches;
  private final ReaderGroupManager groups;

  Peer(ClientConfig config) {
    streams = StreamManager.create(config);
    streams.createScope(SCOPE);
    controller = new ControllerImpl(ControllerImplConfig.builder().clientConfig(config).build(), executor);
    clients = EventStreamClientFactory.withScope(SCOPE, config);
    batches = BatchClientFactory.withScope(SCOPE, config);
    groups = ReaderGroupManager.withScope(SCOPE, config);
  }

  public void create(String stream, int segments) {
    streams.createStream(SCOPE, stream, withAtLeast(segments));
  }

  /** Each event is a routing key and a text. */
  public void write(String stream, String[][] events) {
    EventStreamWriter<String> writer = writerOf(stream);
    for (String[] event : events) writer.writeEvent(event[0], event[1]);
    writer.flush();
  }

  public void noteTime(String stream, long time) {
    writerOf(stream).noteTime(time);
  }

  /** The events from a cut to the tail, by segment, predecessors first. */
  public List<List<String>> read(String stream, String from) {
    List<List<String>> segments = new ArrayList<>();
    var ranges = batches.getSegments(Stream.of(SCOPE, stream), StreamCut.from(from), StreamCut.UNBOUNDED);
    ranges.getIterator().forEachRemaining(range -> {
      List<String> events = new ArrayList<>();
      try (var iterator = batches.readSegment(range, TEXT)) {
        iterator.forEachRemaining(events::add);
      }
      segments.add(events);
    });
    return segments;
  }

  public String tail(String stream) {
    return streams.fetchStreamInfo(SCOPE, stream).join().getTailStreamCut().asText();
  }

  /** Replaces the segments from the first bound to the last with one between each two bounds. */
  public void scale(String stream, double[] bounds) {
    Map<Double, Double> ranges = new HashMap<>();
    for (int index = 1; index < bounds.length; index++) ranges.put(bounds[index - 1], bounds[index]);
    var current = controller.getCurrentSegments(SCOPE, stream).join();
    double width = bounds[bounds.length - 1] - bounds[0];
    List<Long> sealed = IntStream.range(0, KEY_SAMPLES)
      .mapToObj(sample -> current.getSegmentForKey(bounds[0] + (width * (sample + 0.5)) / KEY_SAMPLES).getSegmentId())
      .distinct()
      .toList();
    if (ranges.size() < sealed.size()) streams.updateStream(SCOPE, stream, withAtLeast(1));
    if (!controller.scaleStream(Stream.of(SCOPE, stream), sealed, ranges, executor).getFuture().join()) {
      throw new IllegalStateException("Could not scale to " + Arrays.toString(bounds));
    }
  }

  public void truncate(String stream, String cut) {
    streams.truncateStream(SCOPE, stream, StreamCut.from(cut));
  }

  public void seal(String stream) {
    streams.sealStream(SCOPE, stream);
  }

  public void delete(String stream) {
    streams.deleteStream(SCOPE, stream);
  }

  public String status(String stream, UUID transaction) {
    return controller.checkTransactionStatus(Stream.of(SCOPE, stream), transaction).join().name();
  }

  public void createGroup(String group, String stream, String from, String to) {
    var config = ReaderGroupConfig.builder().stream(Stream.of(SCOPE, stream), StreamCut.from(from), StreamCut.from(to));
    groups.createReaderGroup(group, config.build());
  }

  /** Joins a group, and reads {@code count} events and all that follow at once. It stays in the group. */
  public List<String> readInGroup(String group, int count) {
    var config = ReaderConfig.builder().build();
    var reader = readers.computeIfAbsent(group, name -> clients.createReader("peer", name, TEXT, config));
    List<String> events = new ArrayList<>();
    for (boolean more = true; more || events.size() < count; ) {
      var read = reader.readNextEvent(300);
      more = read.getEvent() != null || read.isCheckpoint();
      if (read.getEvent() != null) events.add(read.getEvent());
    }
    return events;
  }

  public void leaveGroup(String group) {
    readers.remove(group).close();
  }

  /** No test comes near the rate at which the stream would scale by itself. */
  private static StreamConfiguration withAtLeast(int segments) {
    var policy = ScalingPolicy.byEventRate(10_000_000, 2, segments);
    return StreamConfiguration.builder().scalingPolicy(policy).timestampAggregationTimeout(600_000).build();
  }

  private EventStreamWriter<String> writerOf(String stream) {
    var config = EventWriterConfig.builder().enableLargeEvents(true).build();
    return writers.computeIfAbsent(stream, name -> clients.createEventWriter(name, TEXT, config));
  }
}
