// Times one query in a process of its own, so that no query's code is compiled for another's data.
// Arguments: the query, the number of events, the number of rounds. Prints each way's events a second by round, as JSON.
import { filter, map, range } from "rxjs";
import { StreamExecutionEnvironment } from "wirelock/stream";
import { eventGenerator, EventInfo } from "./events.js";
import { LOOPS } from "./loops.js";
import { QUERIES, sourceOptionsOf } from "./queries.js";

const [name, count, rounds] = [process.argv[2], Number(process.argv[3]), Number(process.argv[4])];
const eventAt = eventGenerator();

/** Sums up results in a way that does not depend on their order. It keeps the last, so that each must really be made. */
class Checksum {
  results = 0;
  sum = 0;
  last = undefined;

  add(result) {
    this.results++;
    this.sum = (this.sum + weigh(result)) | 0;
    this.last = result;
  }
}

const weighBid = (r) => r.auction ^ r.bidder ^ r.price ^ r.time ^ r.extra.length;
const weighAverage = (r) => r.id ^ r.average;
const weigh = {
  q0: weighBid,
  q1: weighBid,
  q2: (r) => r.auction ^ r.price,
  q3: (r) => r.auction ^ r.name.charCodeAt(0) ^ r.city.length ^ r.state.charCodeAt(1),
  q4: weighAverage,
  q5: (r) => r.auction ^ r.count,
  q6: weighAverage,
  q7: weighBid,
  q8: (r) => r.id ^ r.start ^ r.name.charCodeAt(0),
}[name];

function wirelock(config) {
  return (checksum) => {
    const env = StreamExecutionEnvironment.getExecutionEnvironment(config);
    const write = (results) => {
      for (let index = 0; index < results.length; index++) checksum.add(results[index]);
    };
    const events = env.fromGenerator(eventAt, EventInfo, { count, ...sourceOptionsOf(name) });
    QUERIES[name](events).sinkTo({ name: "Checksum", open: () => ({ write }) });
    return env.execute();
  };
}

const RXJS = {
  q0: [
    filter((e) => e.kind === "bid"),
    map((e) => ({ auction: e.auction, bidder: e.bidder, price: e.price, time: e.time, extra: e.extra })),
  ],
  q1: [
    filter((e) => e.kind === "bid"),
    map((e) => ({ auction: e.auction, bidder: e.bidder, price: e.price * 0.908, time: e.time, extra: e.extra })),
  ],
  q2: [filter((e) => e.kind === "bid" && e.auction % 123 === 0), map((e) => ({ auction: e.auction, price: e.price }))],
};

const ways = {
  loop: (checksum) => LOOPS[name](eventAt, count, (result) => checksum.add(result)),
  wirelock: wirelock({}),
  reuse: wirelock({ objectReuse: true }),
  ...(name in RXJS && {
    rxjs: (checksum) =>
      range(0, count)
        .pipe(map(eventAt), ...RXJS[name])
        .subscribe((result) => checksum.add(result)),
  }),
};

const speeds = Object.fromEntries(Object.keys(ways).map((way) => [way, []]));
let expected;
// Round 0 warms up.
for (let round = 0; round <= rounds; round++) {
  for (const [way, run] of Object.entries(ways)) {
    const checksum = new Checksum();
    const start = performance.now();
    await run(checksum);
    if (round > 0) speeds[way].push((count / (performance.now() - start)) * 1000);
    const outcome = `${checksum.results} results, checksum ${checksum.sum}`;
    expected ??= outcome;
    if (outcome !== expected || checksum.results === 0)
      throw new Error(`${name}: ${way} gave ${outcome}, not ${expected}.`);
  }
}
console.log(JSON.stringify(speeds));
