package wirelock.pravega;

import io.pravega.client.admin.ReaderGroupManager;
import io.pravega.client.admin.impl.ReaderGroupManagerImpl;
import io.pravega.client.stream.ReaderGroup;
import io.pravega.client.stream.ReaderGroupConfig;
import io.pravega.client.stream.ReaderGroupNotFoundException;
import io.pravega.client.stream.Stream;
import io.pravega.client.stream.StreamCut;
import io.pravega.client.stream.impl.ReaderGroupImpl;
import io.pravega.client.stream.impl.ReaderGroupState;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads and moves the positions of reader groups, without joining them. Groups are named {@code scope/name}. */
final class ReaderGroups {

  private final Connection connection;

  ReaderGroups(Connection connection) {
    this.connection = connection;
  }

  /** The group's cut in each of its streams; none where there is no such group. */
  Map<String, List<SegmentOffset>> position(String name) {
    Map<String, List<SegmentOffset>> cuts = new HashMap<>();
    try (ReaderGroup group = managerOf(name).getReaderGroup(nameInScope(name))) {
      group.getStreamCuts().forEach((stream, cut) -> cuts.put(stream.getScopedName(), SegmentOffset.partsOf(cut)));
    } catch (ReaderGroupNotFoundException missing) {
      return Map.of();
    }
    return cuts;
  }

  /** Moves the group, or creates it. False where it has readers, which a move would throw out. */
  boolean move(String name, Map<String, List<SegmentOffset>> parts) {
    Map<Stream, StreamCut> cuts = new HashMap<>();
    parts.forEach((stream, cut) -> cuts.put(Stream.of(stream), SegmentOffset.toCut(Stream.of(stream), cut)));
    try (ReaderGroup group = managerOf(name).getReaderGroup(nameInScope(name))) {
      if (!group.getOnlineReaders().isEmpty()) return false;
      reset((ReaderGroupImpl) group, cuts);
    } catch (ReaderGroupNotFoundException missing) {
      managerOf(name).createReaderGroup(
        nameInScope(name),
        ReaderGroupConfig.builder().startingStreamCuts(cuts).build()
      );
    }
    return true;
  }

  /** A reset replaces the whole configuration, so the group's end cuts and its other streams are given again. */
  private void reset(ReaderGroupImpl group, Map<Stream, StreamCut> cuts) {
    var synchronizer = group.getSynchronizer();
    ReaderGroupConfig old = synchronizer.getState().getConfig();
    Map<Stream, StreamCut> starts = new HashMap<>(group.getStreamCuts());
    starts.putAll(cuts);
    group.resetReaderGroup(old.toBuilder().startingStreamCuts(starts).build());

    // Only readers compact a group's state, so without any it would grow with every reset.
    synchronizer.compact(state -> {
      ReaderGroupConfig config = state.getConfig();
      if (!state.getOnlineReaders().isEmpty() || !config.getStartingStreamCuts().equals(starts)) return null;
      var segments = ReaderGroupImpl.getSegmentsForStreams(connection.controller, config);
      var ends = ReaderGroupImpl.getEndSegmentsForStreams(config);
      return new ReaderGroupState.ReaderGroupStateInit(config, segments, ends, false);
    });
  }

  private ReaderGroupManager managerOf(String group) {
    String scope = group.substring(0, group.indexOf('/'));
    return new ReaderGroupManagerImpl(scope, connection.controller, connection.factory(scope));
  }

  private static String nameInScope(String group) {
    return group.substring(group.indexOf('/') + 1);
  }
}
