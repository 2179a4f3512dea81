import { existsSync, statSync } from "node:fs";
import { submitJar } from "../../../../core/flink/cluster/submit.js";
import { TestCluster } from "../../flink/support/cluster.js";
import { COPY_JOB } from "../support/copy-job.js";
import { environment, newStream, SPARINGLY, readAll, test } from "../support/fixtures.js";
import { byKey } from "../support/peer.js";

const MEGABYTE = 1 << 20;

/** The job, with its import of the connector out of the bundler's sight, in an installed package. */
const FILES = {
  "job.ts": COPY_JOB.replace("wirelock/pravega", "streams"),
  "node_modules/streams/package.json": '{ "name": "streams", "type": "module", "main": "index.js" }',
  "node_modules/streams/index.js": 'export * from "wirelock/pravega";',
};

export function flinkSuite() {
  test("a packaged job needs no JDK or Maven on the cluster, and keeps order through merges and a crash", async ({
    own,
    expect,
  }) => {
    const [input, output] = await Promise.all([newStream(4), newStream(2)]);
    const project = own.project({ ...FILES, fuse: "" });
    const [cache, fuse] = [project.path("cache"), project.path("fuse")];
    const starting = TestCluster.start(1, {
      ...environment(),
      PATH: "",
      JAVA_HOME: undefined,
      WIRELOCK_CACHE_DIR: cache,
      FUSE: fuse,
    });
    own.onEnd(async () => (await starting).stop());

    // Without a shuffle, only the subtask that dies restarts. The job is packaged with no word of where Pravega is.
    const flags = ["-p", "2", "--checkpoint-interval", "1000", "--restart", "fixed-delay:delay=100"];
    const args = [input.name, output.name, "direct", input.group.name];
    const packaged = await own.wirelock(project, ["package", "job.ts", ...flags, ...args], {}).ended;
    expect(packaged.status, packaged.stderr).toBe(0);
    await input.feed(500);
    await input.scale(0, 0.5, 1);
    await input.feed(500);
    const job = await submitJar((await starting).rest, project.path("job.jar"));
    const outcome = job.follow(() => {});
    await Promise.race([outcome, expect.poll(output.read, SPARINGLY).toHaveLength(1000)]);

    await input.write("k0:die");
    await input.feed(500);
    await input.scale(0, 1);
    await input.feed(500);
    await input.seal();
    expect(await outcome).toEqual({ state: "finished" });
    expect([existsSync(fuse), existsSync(cache)]).toEqual([false, false]);
    expect(byKey(await output.read())).toEqual(byKey(input.fed));
    expect(await readAll({ streams: input.name, readerGroup: input.group.name })).toEqual([]);
  });

  test("the jar of a job that does not import the connector has no room for its client", async ({ own, expect }) => {
    const project = own.project({
      "job.ts": `import { defineJob } from "wirelock/stream"; export default defineJob((env) => env.fromSequence(1, 2).print());`,
    });
    expect(await own.wirelock(project, ["package", "job.ts"]).ended).toMatchObject({ status: 0 });
    expect(statSync(project.path("job.jar")).size).toBeLessThan(2 * MEGABYTE);
  });
}
