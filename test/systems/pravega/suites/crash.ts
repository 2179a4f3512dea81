import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { until } from "../../../support/job-process.js";
import { COPY_JOB } from "../support/copy-job.js";
import { bridgesOf, newStream, test } from "../support/fixtures.js";
import { byKey } from "../support/peer.js";

const SEED = Number(process.env.CRASH_SEED ?? 20_231_013);
const KILLS = Number(process.env.CRASH_KILLS ?? 4);
/** Splits, merges, and both at once. */
const SHAPES = [
  [0, 0.5, 1],
  [0, 0.25, 0.75, 1],
  [0, 1],
  [0, 0.25, 0.5, 0.75, 1],
];

export function crashSuite() {
  test(`after ${KILLS} kills while both streams scale, each event is there once, in order (seed ${SEED})`, async ({
    own,
    expect,
  }) => {
    const [input, output] = await Promise.all([newStream(4), newStream(2)]);
    const project = own.project({ "job.ts": COPY_JOB });
    const start = (parallelism: number, route: string) => {
      const flags = ["--checkpoint-dir", "checkpoints", "--checkpoint-interval", "300", "--restore", "latest"];
      return own.wirelock(project, ["run", "job.ts", "-p", `${parallelism}`, ...flags, input.name, output.name, route]);
    };
    const trickle = async (goOn: () => boolean) => {
      while (goOn()) await Promise.all([input.feed(100), sleep(200)]);
    };

    const rounds = fc.sample(
      fc.noBias(
        fc.record({
          parallelism: fc.integer({ min: 1, max: 3 }),
          route: fc.constantFrom("shuffle", "direct"),
          life: fc.nat(600),
        }),
      ),
      { seed: SEED, numRuns: KILLS },
    );
    for (const [round, { parallelism, route, life }] of rounds.entries()) {
      await input.feed(200);
      const run = start(parallelism, route);
      const hasEnded = () => run.child.exitCode !== null;
      const live = async () => {
        await until(() => run.output.stderr.includes("reading") || hasEnded());
        const before = await output.tail();
        await Promise.all([
          input.scale(...SHAPES[round % 4]),
          round % 2 === 1 && output.scale(...SHAPES[(round + 1) % 4]),
        ]);
        // However busy the machine is, some runs live to commit.
        while (round % 2 === 0 && !hasEnded() && (await output.read(before)).length === 0) await sleep(700);
        await sleep(life);
      };
      await Promise.all([
        live().finally(() => run.child.kill("SIGKILL")),
        trickle(() => !run.child.killed && !hasEnded()),
      ]);
      expect(await run.ended).toMatchObject({ signal: "SIGKILL" });
    }

    // The last run loses its client's JVM instead, and restarts by itself.
    await input.feed(200);
    const last = start(1, "direct");
    await until(() => last.output.stderr.includes("reading") || last.child.exitCode !== null);
    for (const pid of bridgesOf(last.child.pid)) process.kill(pid, "SIGKILL");
    await input.seal();
    const { status, stderr } = await last.ended;
    expect(status, stderr).toBe(0);
    expect(stderr).toContain("the client's JVM ended unexpectedly");
    expect(byKey(await output.read())).toEqual(byKey(input.fed));
  });
}
