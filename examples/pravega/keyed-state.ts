// A map with state, written to Pravega: each key's first two records get a bonus.
//
//     PRAVEGA_SCOPE=demo npx wirelock run keyed-state.ts
import { Types } from "wirelock";
import { pravegaSink } from "wirelock/pravega";
import { defineJob, Formats, ValueStateDescriptor, WatermarkStrategy } from "wirelock/stream";

const Score = Types.record("Score", { key: Types.int32, points: Types.int32 });
const seen = new ValueStateDescriptor("seen", Types.int32);

export default defineJob((env) => {
  env
    .fromSequence(1, 10_000, { watermarks: WatermarkStrategy.forMonotonousTimestamps((n) => n) })
    .map((n) => ({ key: n % 4, points: 1 }), Score)
    .keyBy("key")
    .map(({ key, points }, ctx) => {
      const count = (ctx.state(seen).value() ?? 0) + 1;
      ctx.state(seen).update(count);
      return { key, points: count <= 2 ? points + 1 : points };
    }, Score)
    .uid("bonus")
    .sinkTo(pravegaSink({ stream: "scores", format: Formats.json(Score), routingKey: ({ key }) => String(key) }))
    .uid("scores");
});
