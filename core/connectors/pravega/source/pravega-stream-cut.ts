import { checkConnectionOptions, type PravegaConnectionOptions } from "../client/connection-options.js";
import { Connection } from "../client/connection.js";
import { checkScopedName, checkWord } from "../client/option-checks.js";
import { formatCut } from "./cut-text.js";

/** Which stream cut to fetch. */
export interface PravegaStreamCutOptions extends PravegaConnectionOptions {
  /** `name`, or `scope/name`. */
  readonly stream: string;
  /** The stream's head or its tail. Default: `latest`. */
  readonly at?: "earliest" | "latest" | undefined;
}

/** A stream's head or tail as it is now, in the text form that a source's `{ cut }` and Pravega's own clients take. */
export async function pravegaStreamCut(options: PravegaStreamCutOptions): Promise<string> {
  checkConnectionOptions(options);
  checkScopedName("stream", options.stream);
  checkWord("at", options.at, ["earliest", "latest"]);
  const connection = await Connection.open(options, { streams: [options.stream] });
  try {
    const stream = connection.qualify(options.stream);
    const offsets = await connection.call(options.at === "earliest" ? "head" : "tail", { stream });
    return formatCut({ stream, offsets });
  } finally {
    await connection.close();
  }
}
