import type * as TS from "typescript";

// An editor lints the few files that are open, and a commit hook those that changed. Neither is a whole run.
const FEW_FILES = 10;
const FEW_FILES_SHARE = 0.02;

/** What a run that may yet turn out short can spare, as a share of the processor time that it took to get going. */
const SPARE_SHARE = 0.1;

const runs = new WeakMap<TS.Program, { readonly files: Set<TS.SourceFile>; readonly few: number }>();
let spareUntil: number | undefined;

/**
 * Notes that a file is being linted, and gives the test of whether work on the other files pays. ESLint does not tell
 * how many will follow, so a little is risked at the start, and the rest once there have been many.
 */
export function lookAheadFrom(program: TS.Program, file: TS.SourceFile): () => boolean {
  let run = runs.get(program);
  if (!run) {
    run = { files: new Set(), few: Math.max(FEW_FILES, FEW_FILES_SHARE * program.getRootFileNames().length) };
    runs.set(program, run);
  }
  spareUntil ??= performance.now() + (SPARE_SHARE * process.cpuUsage().user) / 1000;
  return run.files.add(file).size > run.few ? always : hasSpareTime;
}

const always = (): boolean => true;
const hasSpareTime = (): boolean => performance.now() < spareUntil!;
