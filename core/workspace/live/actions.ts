import { basename } from "node:path";
import type { Fix } from "../../analysis/finding.js";
import { noStaleGenerated } from "../../analysis/rules/no-stale-generated.js";
import { UserError } from "../../support/user-error.js";
import { completeFix } from "../complete-fix.js";
import { isInside } from "../paths.js";
import { applyChanges, type FileChange, planGeneration } from "../schemas/generate.js";
import { updateLocks } from "../schemas/update-locks.js";
import type { LiveWorkspace } from "./live-workspace.js";
import { forEachInSlices } from "./slices.js";

/** What an action did. Actions go by the editor's text, saved or not, and write straight to disk. */
export interface Outcome {
  /** The files that were written or deleted. */
  readonly written: readonly string[];
  /** A sentence for the user; absent where the result speaks for itself. */
  readonly summary?: string;
  readonly problems: readonly string[];
}

const MAX_NAMED = 5;

/** Writes every generated file that is missing or stale, and deletes those left over. */
export function generateAll(workspace: LiveWorkspace): Outcome {
  const { changes, problems } = planGeneration(workspace.sources(), workspace.packages);
  const written = write(changes);
  const unchanged = problems.length > 0 ? "Nothing was generated." : "The generated files are up to date.";
  const summary = written.length > 0 ? `Updated ${listOf(written.map((path) => basename(path)))}.` : unchanged;
  return { written, problems, summary };
}

/** The same for the files with a finding that says so, which spares deriving the rest again. */
export async function generateStale(workspace: LiveWorkspace): Promise<Outcome> {
  const stale = new Set<string>();
  await forEachInSlices(workspace.sourceFiles(), undefined, (path) => {
    if (workspace.reportOf(path).findings.some(({ rule }) => rule === noStaleGenerated.id)) stale.add(path);
  });
  const scenes = [...stale].flatMap((path) => workspace.sceneOf(path) ?? []);
  const sources = scenes.map(({ program, file }) => ({ program, files: [file] }));
  return { written: write(planGeneration(sources, workspace.packages).changes), problems: [] };
}

/** Records new schemas and safe changes in every package's lock. */
export function lockAll(workspace: LiveWorkspace): Outcome {
  const isWhole = (root: string): boolean => workspace.roots.some((folder) => isInside(folder, root));
  const outcomes = updateLocks(workspace.sources(), workspace.packages, { isWhole });
  const recorded = outcomes.flatMap((outcome) => outcome.recorded);
  const problems = outcomes.flatMap(({ problems: own, refused }) => [
    ...own,
    ...refused.flatMap((one) => one.messages),
  ]);
  const unchanged = problems.length > 0 ? "The lock was left as it is." : "The lock is up to date.";
  return {
    written: outcomes.filter((outcome) => outcome.recorded.length > 0).map(({ lockPath }) => lockPath),
    summary: recorded.length > 0 ? `Recorded ${listOf(recorded)}.` : unchanged,
    problems,
  };
}

/** Carries out a fix, offered in the file `path`, that touches only generated files or the lock. */
export function writeFix(workspace: LiveWorkspace, path: string, fix: Fix): Outcome {
  const scene = workspace.sceneOf(path);
  if (!scene) throw new UserError(`${path} no longer exists.`);
  const changes = completeFix(scene.program, workspace.packages, fix).map(({ file, text }): FileChange =>
    text === undefined ? { path: file, status: "orphan" } : { path: file, status: "stale", text },
  );
  return { written: write(changes), problems: [] };
}

function write(changes: readonly FileChange[]): string[] {
  applyChanges(changes);
  return changes.map(({ path }) => path);
}

function listOf(names: readonly string[]): string {
  const more = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : "";
  return names.slice(0, MAX_NAMED).join(", ") + more;
}
