// Flink SQL over one stream writes another: the bonuses among the scores that keyed-state.ts wrote.
//
//     PRAVEGA_SCOPE=demo npx wirelock run sql.ts --runner flink
import { Types } from "wirelock";
import { sqlQuery } from "wirelock/flink";
import { pravegaSink, pravegaSource } from "wirelock/pravega";
import { defineJob, Formats } from "wirelock/stream";

const Score = Types.record("Score", { key: Types.int32, points: Types.int32 });
const Bonus = Types.record("Bonus", { player: Types.string, bonus: Types.int32 });

export default defineJob((env) => {
  env.enableCheckpointing(1000);
  const scores = env.fromSource(pravegaSource({ streams: "scores", end: "latest", format: Formats.json(Score) }));
  const query = "SELECT 'player ' || CAST(`key` AS STRING) AS player, points - 1 AS bonus FROM scores WHERE points > 1";

  sqlQuery(env, { tables: { scores: scores.uid("scores") }, query }, Bonus)
    .sinkTo(
      pravegaSink({
        stream: "bonuses",
        format: Formats.json(Bonus),
        routingKey: ({ player }) => player,
        guarantee: "exactly-once",
      }),
    )
    .uid("bonuses");
});
