// Prints a stream's events as they come, until the stream is sealed.
//
//     PRAVEGA_SCOPE=demo npx wirelock run reader.ts
import { pravegaSource } from "wirelock/pravega";
import { defineJob, Formats } from "wirelock/stream";

export default defineJob((env) => {
  env
    .fromSource(pravegaSource({ streams: "words", format: Formats.string() }))
    .uid("words")
    .print();
});
