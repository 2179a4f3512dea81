import type { Source } from "../../../stream/connector/source.js";
import { qualify } from "../client/connection-options.js";
import { Connection } from "../client/connection.js";
import { checkSourceOptions, type PravegaSourceOptions, rangesOf } from "./options.js";
import { type PravegaPosition, PravegaPositionInfo } from "./position.js";
import { PravegaReader } from "./reader.js";

/**
 * A source that reads Pravega streams, for `env.fromSource`: each event once, and those of a routing key in order.
 * Each segment is a split with a watermark of its own.
 */
export function pravegaSource<T>(options: PravegaSourceOptions<T>): Source<T> {
  checkSourceOptions(options);
  const ranges = rangesOf(options);
  const streams = ranges.map(({ name }) => name);
  const source: Source<T, PravegaPosition> = {
    name: `Pravega source: ${streams.join(", ")}`,
    info: options.format.info,
    positionInfo: PravegaPositionInfo,
    bounded: ranges.every(({ end }) => end !== undefined),
    restoresItself: true,
    async open(context) {
      // A name that fails here leaves nothing open.
      if (options.readerGroup !== undefined) qualify(options.readerGroup, options);
      return new PravegaReader(await Connection.open(options, { ...context, streams }), options, context);
    },
  };
  return source;
}
