import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { committedLines } from "../../support/job-process.js";
import { cliPath } from "../../support/project.js";
import { tempProject } from "../../support/scratch.js";
import { findOrInstall } from "../../support/system-program.js";

const [RECORDS, KEYS] = [40_000, 30_000];

const JOB = `
import { Types } from "wirelock";
import { defineJob, FileFormats, fileSink, ValueStateDescriptor } from "wirelock/stream";

const seen = new ValueStateDescriptor("seen", Types.int32);

export default defineJob((env, { args: [out] }) => {
  env.fromGenerator((n) => n, Types.int32, { count: ${RECORDS}, recordsPerSecond: 100_000 }).uid("numbers")
    .keyBy((n) => n % ${KEYS}, Types.int32)
    .map((_n, ctx) => {
      const state = ctx.state(seen);
      state.update((state.value() ?? 0) + 1);
      return ctx.key + ":" + state.value();
    }, Types.string).uid("count")
    .sinkTo(fileSink(out, FileFormats.text())).uid("out");
}, { stateCacheKeys: 500 });
`;

// The mount lasts only as long as its namespace, so one shell runs the job on the small disk, and again with room.
const SCRIPT = `set -e
mkdir -p small
mount -t tmpfs -o size=256k tmpfs small
head -c "$TAKEN" /dev/zero > small/taken
"$@" 2> first.log || echo "status $?" >> first.log
mount -o remount,size=64m small
"$@"
cp -R small kept`;

const unshare = findOrInstall({ commands: ["unshare"], debianPackages: ["util-linux"], variable: "UNSHARE_PATH" });
const expected = Array.from({ length: RECORDS }, (_, n) => `${n % KEYS}:${1 + Math.floor(n / KEYS)}`).sort();
const NO_STATE = /ERROR .*The disk backend cannot write in small\/state: .*Free some space/;

test.each([
  ["checkpoints", "heap", 0, /ERROR .*Checkpoint \d+ failed: ENOSPC.*Make room in/],
  ["out", "disk", 64, /ERROR .*Could not write in small\/out: ENOSPC/],
  ["state", "disk", 0, NO_STATE],
  ["state", "disk", 256, NO_STATE],
])(
  "a disk that fills under %s, on the %s backend, with %i KiB taken, loses nothing",
  (full, backend, taken, message) => {
    const project = tempProject({ "job.ts": JOB });
    const folder = (name: string) => (name === full ? `small/${name}` : name);
    const command = [
      ...[process.execPath, cliPath, "run", "job.ts", "--parallelism", "2", "--restart", "fixed-delay:delay=1"],
      ...["--checkpoint-dir", folder("checkpoints"), "--checkpoint-interval", "30", "--restore", "latest"],
      ...["--state-backend", backend, "--state-dir", folder("state"), "--", folder("out")],
    ];
    const { status, stderr } = spawnSync(
      unshare,
      ["--map-root-user", "--mount", "sh", "-c", SCRIPT, "sh", ...command],
      {
        cwd: project.root,
        encoding: "utf8",
        env: { ...process.env, TAKEN: String(taken * 1024) },
      },
    );
    expect(status, stderr).toBe(0);

    const log = project.read("first.log");
    expect(log).toMatch(message);
    expect(log).toMatch(/status 1\n$/);
    expect(log).not.toMatch(/^\s+at /m);
    expect(committedLines(project.path(full === "out" ? "kept/out" : "out")).join()).toBe(expected.join());
    if (full === "state") expect(readdirSync(project.path("kept/state"))).toEqual([]);
  },
);
