package wirelock.flink.worker;

/** The frame types between a task and its worker. worker/protocol.ts describes their payloads. */
final class Protocol {

  // To the worker.
  static final int START = 1;
  static final int RESTORE = 2;
  static final int OPEN = 3;
  static final int RECORDS = 4;
  static final int WATERMARK = 5;
  static final int IDLE = 6;
  static final int PREPARE = 7;
  static final int SNAPSHOT = 8;
  static final int COMMIT = 9;
  static final int FINISH = 10;
  static final int NOTE_VALUES = 11;

  // From the worker.
  static final int DONE = 32;
  static final int CONSUMED = 33;
  static final int OUTPUT = 34;
  static final int OUTPUT_WATERMARK = 35;
  static final int OUTPUT_IDLE = 36;
  static final int STATE = 37;
  static final int METRICS = 38;
  static final int EXHAUSTED = 39;
  static final int FAILURE = 40;
  static final int NOTE_REQUESTS = 41;

  private Protocol() {}
}
