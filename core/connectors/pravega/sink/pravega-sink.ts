import type { Sink } from "../../../stream/connector/sink.js";
import { Connection } from "../client/connection.js";
import { checkSinkOptions, type PravegaSinkOptions } from "./options.js";
import { type Transaction, TransactionInfo } from "./transaction.js";
import { PravegaWriter } from "./writer.js";

/** A sink that writes each record as one event of a Pravega stream, for `stream.sinkTo`. */
export function pravegaSink<T>(options: PravegaSinkOptions<T>): Sink<T> {
  checkSinkOptions(options);
  const sink: Sink<T, Transaction> = {
    name: `Pravega sink: ${options.stream}`,
    commitInfo: TransactionInfo,
    async open(context) {
      const connection = await Connection.open(options, { ...context, streams: [options.stream], writing: true });
      return new PravegaWriter(connection, options, context);
    },
  };
  return sink;
}
