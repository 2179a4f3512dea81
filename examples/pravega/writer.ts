// Writes three words to a stream, each exactly once.
//
//     PRAVEGA_SCOPE=demo npx wirelock run writer.ts
import { Types } from "wirelock";
import { pravegaSink } from "wirelock/pravega";
import { defineJob, Formats } from "wirelock/stream";

export default defineJob((env) => {
  env.enableCheckpointing(1000);
  env
    .fromCollection(["a", "bb", "ccc"], Types.string)
    .sinkTo(pravegaSink({ stream: "words", format: Formats.string(), guarantee: "exactly-once" }))
    .uid("words");
});
