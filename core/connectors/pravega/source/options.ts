import type { RecordFormat } from "../../../stream/connector/format.js";
import { UserError } from "../../../support/user-error.js";
import { checkConnectionOptions, type PravegaConnectionOptions } from "../client/connection-options.js";
import { checkFunction, checkScopedName, checkWord } from "../client/option-checks.js";
import { parseCut } from "./cut-text.js";

/** Where reading begins: at the stream's head or tail, where the reader group stands, or at a stream cut in text form. */
export type PravegaStart = "earliest" | "latest" | "committed" | { readonly cut: string };

/** Where reading ends: at the tail as it is when the job first starts, or at a stream cut in text form. */
export type PravegaEnd = "latest" | { readonly cut: string };

/** A stream with a start and an end of its own. */
export interface PravegaStream {
  /** `name`, or `scope/name`. */
  readonly name: string;
  /** Default: the source's. */
  readonly start?: PravegaStart | undefined;
  /** Default: the source's. */
  readonly end?: PravegaEnd | undefined;
}

/** What to read from Pravega, and how. */
export interface PravegaSourceOptions<T> extends PravegaConnectionOptions {
  /** One stream or several. A name is `name`, or `scope/name`. */
  readonly streams: string | PravegaStream | readonly (string | PravegaStream)[];
  readonly format: Pick<RecordFormat<T>, "info" | "decode">;
  /** The reader group that is moved to the source's position after each checkpoint: `name`, or `scope/name`. */
  readonly readerGroup?: string | undefined;
  /** Where a stream begins that no checkpoint knows. Default: `committed` with a `readerGroup`, else `earliest`. */
  readonly start?: PravegaStart | undefined;
  /** Where the streams end. Default: where they are sealed. */
  readonly end?: PravegaEnd | undefined;
  /**
   * Gives a record's event time. Watermarks then come from the times that the stream's writers note, unless the source
   * is given a watermark strategy.
   */
  readonly eventTime?: ((record: T) => number | Date) | undefined;
  /** What to do where events were truncated before they were read. Default: `fail`. */
  readonly onTruncated?: "fail" | "skip" | undefined;
}

/** A stream with the source's defaults filled in. */
export interface StreamRange extends PravegaStream {
  readonly start: PravegaStart;
}

/** The source's streams. A cut that is `UNBOUNDED` becomes `earliest` as a start, and no end as an end. */
export function rangesOf<T>(options: PravegaSourceOptions<T>): StreamRange[] {
  const isUnbounded = (place: PravegaStart | undefined): boolean => typeof place === "object" && !parseCut(place.cut);
  return streamsOf(options).map(({ name, start = options.start, end = options.end }) => ({
    name,
    start: isUnbounded(start) ? "earliest" : (start ?? (options.readerGroup ? "committed" : "earliest")),
    end: isUnbounded(end) ? undefined : end,
  }));
}

/** Refuses options that cannot work, while the job is built. */
export function checkSourceOptions<T>(options: PravegaSourceOptions<T>): void {
  checkConnectionOptions(options);
  const streams = streamsOf(options);
  if (streams.length === 0) throw new UserError('Pravega: "streams" is empty. Give a name, or a list of names.');
  for (const { name, start = options.start, end = options.end } of streams) {
    checkScopedName("stream", name);
    checkPlace("start", start, ["earliest", "latest", "committed"]);
    checkPlace("end", end, ["latest"]);
    if (start === "committed" && options.readerGroup === undefined) {
      throw new UserError('Pravega: "committed" is where a group stands. Give the source a "readerGroup".');
    }
  }
  if (options.format?.info === undefined || typeof options.format.decode !== "function") {
    throw new UserError('Pravega: the source needs a "format", such as Formats.string() or Formats.json(info).');
  }
  if (options.readerGroup !== undefined) checkScopedName("reader group", options.readerGroup);
  checkFunction("eventTime", options.eventTime);
  checkWord("onTruncated", options.onTruncated, ["fail", "skip"]);
}

function streamsOf<T>({ streams }: PravegaSourceOptions<T>): PravegaStream[] {
  return [streams ?? []].flat().map((stream) => (typeof stream === "object" && stream ? stream : { name: stream }));
}

function checkPlace(option: string, place: PravegaStart | undefined, words: readonly string[]): void {
  if (typeof place === "object" && place !== null) parseCut(place.cut);
  else checkWord(option, place, words, ", or { cut }");
}
