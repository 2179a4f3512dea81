import type { RecordFormat } from "../../../stream/connector/format.js";
import { UserError } from "../../../support/user-error.js";
import { checkConnectionOptions, type PravegaConnectionOptions } from "../client/connection-options.js";
import { checkDuration, checkFunction, checkScopedName, checkWord } from "../client/option-checks.js";

/** What to write to Pravega, and how. */
export interface PravegaSinkOptions<T> extends PravegaConnectionOptions {
  /** `name`, or `scope/name`. */
  readonly stream: string;
  readonly format: Pick<RecordFormat<T>, "encode">;
  /** Routes each event. Those that one subtask writes with the same key are read in order. Default: no order. */
  readonly routingKey?: ((record: T) => string) | undefined;
  /** What holds for the output after a failure. Default: `at-least-once`. */
  readonly guarantee?: "best-effort" | "at-least-once" | "exactly-once" | undefined;
  /**
   * Milliseconds for which a transaction outlives the job, which renews it while it runs: the longest downtime without
   * loss. From 10 seconds to the server's limit. Default: 10 minutes, the usual limit.
   */
  readonly transactionLease?: number | undefined;
  /** What to do about a checkpointed transaction that can no longer be committed. Default: `fail`. */
  readonly onLostTransaction?: "fail" | "warn" | undefined;
  /** Whether to note the job's watermark with Pravega at each checkpoint, for the stream's readers. Default: false. */
  readonly propagateWatermarks?: boolean | undefined;
}

/** The least that Pravega's client takes. */
const MIN_LEASE = 10_000;

/** Refuses options that cannot work, while the job is built. */
export function checkSinkOptions<T>(options: PravegaSinkOptions<T>): void {
  checkConnectionOptions(options);
  checkScopedName("stream", options.stream);
  if (typeof options.format?.encode !== "function") {
    throw new UserError('Pravega: the sink needs a "format", such as Formats.string() or Formats.json(info).');
  }
  checkFunction("routingKey", options.routingKey);
  checkWord("guarantee", options.guarantee, ["best-effort", "at-least-once", "exactly-once"]);
  checkWord("onLostTransaction", options.onLostTransaction, ["fail", "warn"]);
  checkDuration("transactionLease", options.transactionLease, MIN_LEASE);
}
