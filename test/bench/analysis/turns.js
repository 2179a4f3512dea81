// Times whole programs against each other on a machine whose speed drifts from second to second.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

const TURN_MS = 100;

/**
 * Runs each list of arguments as a Node process, and gives its seconds and output. The processes take turns: one has the
 * whole machine while the others are stopped, so that a slow spell falls on all alike. With `isWhole`, and on Windows,
 * which cannot stop a process, a turn lasts until the process exits.
 */
export async function timeInTurns(cwd, commands, isWhole) {
  const runs = commands.map((args) => ({ args, seconds: 0, hasExited: false }));
  const takesTurns = !isWhole && process.platform !== "win32";
  const killAll = () => runs.forEach(({ child }) => child?.kill("SIGKILL"));
  process.on("exit", killAll);
  for (let left = runs; left.length > 0; left = left.filter(({ hasExited }) => !hasExited)) {
    for (const run of left) {
      const start = performance.now();
      if (run.child) run.child.kill("SIGCONT");
      else Object.assign(run, launch(cwd, run.args));
      run.hasExited = await Promise.race([run.exit, ...(takesTurns ? [sleep(TURN_MS, false)] : [])]);
      if (!run.hasExited) run.child.kill("SIGSTOP");
      run.seconds += (performance.now() - start) / 1000;
    }
  }
  process.off("exit", killAll);
  return Promise.all(runs.map(async (run) => ({ seconds: run.seconds, ...(await run.output) })));
}

function launch(cwd, args) {
  const child = spawn(process.execPath, args, { cwd, stdio: ["ignore", "pipe", "pipe"] });
  const output = Promise.all([text(child.stdout), text(child.stderr)]).then(([stdout, stderr]) => ({ stdout, stderr }));
  return { child, output, exit: once(child, "exit").then(() => true) };
}
