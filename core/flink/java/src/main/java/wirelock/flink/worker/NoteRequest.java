package wirelock.flink.worker;

import java.io.Serializable;

/** Reads one note of the job's noticeboard, after posting {@code value} unless that is null. */
public record NoteRequest(String key, String value, boolean replace) implements Serializable {}
