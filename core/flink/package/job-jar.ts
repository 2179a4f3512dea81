import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { QUICK_TOOL_ARGS, runTool } from "../../jvm/tool.js";
import { findJdk } from "../../jvm/toolchain.js";
import { buildFlinkModule } from "../java-module.js";
import type { PreparedJob } from "../plan/prepare.js";
import { writePortableCode } from "./code-folder.js";

/** Makes the job's jar in the empty folder `scratch`, and gives its path. It holds no class of Flink's. */
export async function buildJobJar(job: PreparedJob, scratch: string): Promise<string> {
  const module = await buildFlinkModule();
  for (const folder of ["code", "wirelock"]) mkdirSync(join(scratch, folder));
  await writePortableCode(join(scratch, "code"), job);
  writeFileSync(join(scratch, "wirelock/plan.json"), JSON.stringify(job.flinkPlan));
  copyFileSync(module.jar, join(scratch, "job.jar"));

  const jar = (...args: string[]): Promise<void> =>
    runTool({
      program: findJdk(module.neededBy).jar,
      args: [...QUICK_TOOL_ARGS, ...args],
      cwd: scratch,
      describeFailure: (output) => `Could not make the job's jar:\n${output.join("\n")}`,
    });
  await jar("--create", "--no-manifest", "--file", "wirelock/code.zip", "-C", "code", ".");
  await jar("--update", "--no-compress", "--main-class", "wirelock.flink.JobMain", "--file", "job.jar", "wirelock");
  return join(scratch, "job.jar");
}
