export type {
  PravegaConnectionOptions,
  PravegaCredentials,
  PravegaTlsOptions,
} from "../connectors/pravega/client/connection-options.js";
export type { PravegaSinkOptions } from "../connectors/pravega/sink/options.js";
export { pravegaSink } from "../connectors/pravega/sink/pravega-sink.js";
export type {
  PravegaEnd,
  PravegaSourceOptions,
  PravegaStart,
  PravegaStream,
} from "../connectors/pravega/source/options.js";
export { pravegaSource } from "../connectors/pravega/source/pravega-source.js";
export { pravegaStreamCut, type PravegaStreamCutOptions } from "../connectors/pravega/source/pravega-stream-cut.js";
