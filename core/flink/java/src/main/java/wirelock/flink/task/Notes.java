package wirelock.flink.task;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import org.apache.flink.api.common.functions.AggregateFunction;
import org.apache.flink.runtime.taskexecutor.GlobalAggregateManager;
import wirelock.flink.worker.NoteRequest;

/**
 * One call to the job's noticeboard, which the job manager holds as a global aggregate. The requests travel inside this
 * function, since only the function is read with the job's class loader.
 */
final class Notes implements AggregateFunction<Boolean, HashMap<String, String>, String[]> {

  private static final long serialVersionUID = 1;

  private final NoteRequest[] requests;

  private Notes(NoteRequest[] requests) {
    this.requests = requests;
  }

  /** What each request's note says afterwards; null where there is none. */
  static String[] serve(GlobalAggregateManager jobManager, NoteRequest[] requests) throws IOException {
    return jobManager.updateGlobalAggregate("wirelock-notes", true, new Notes(requests));
  }

  @Override
  public HashMap<String, String> createAccumulator() {
    return new HashMap<>();
  }

  @Override
  public HashMap<String, String> add(Boolean unused, HashMap<String, String> notes) {
    for (NoteRequest request : requests) {
      if (request.value() == null) continue;
      if (request.replace() || !notes.containsKey(request.key())) notes.put(request.key(), request.value());
    }
    return notes;
  }

  @Override
  public String[] getResult(HashMap<String, String> notes) {
    return Arrays.stream(requests)
      .map(request -> notes.get(request.key()))
      .toArray(String[]::new);
  }

  @Override
  public HashMap<String, String> merge(HashMap<String, String> notes, HashMap<String, String> others) {
    others.forEach(notes::putIfAbsent);
    return notes;
  }
}
