import type * as TS from "typescript";
import type { Rule } from "../core/analysis/rule.js";

// An editor lints the few files that are open, and a commit hook those that changed. Neither is a whole run.
const FEW_FILES = 10;
const FEW_FILES_SHARE = 0.02;

/** What a run that may yet turn out short can spare, as a share of the processor time that it took to get going. */
const SPARE_SHARE = 0.1;

/** How many neighbouring files are checked in one go. */
const BATCH_SIZE = 128;

let spareUntil: number | undefined;

/**
 * Works ahead of ESLint in one program. ESLint does not tell how many files will follow, so a little is risked at the
 * start, and the rest once there have been many.
 */
export class LookAhead {
  /** The rules that ESLint has asked for. */
  readonly rules = new Set<Rule>();
  readonly #linted = new Set<TS.SourceFile>();
  readonly #few: number;
  #batches: Map<TS.SourceFile, TS.SourceFile[]> | undefined;
  /** The files that ESLint has yet to ask about, with the rules that found nothing in them. */
  readonly #clean = new Map<TS.SourceFile, ReadonlySet<Rule>>();

  constructor(private readonly program: TS.Program) {
    this.#few = Math.max(FEW_FILES, FEW_FILES_SHARE * program.getRootFileNames().length);
  }

  /** Whether work on other files pays, for now. */
  readonly pays = (): boolean => this.#linted.size > this.#few || hasSpareTime();

  /**
   * Notes that a file is being linted, and gives the rules that are known to find nothing in it. A batch takes half the
   * time of its files one by one, between which ESLint's own work empties the processor's caches.
   */
  passedBy(
    file: TS.SourceFile,
    isClean: (file: TS.SourceFile, rules: ReadonlySet<Rule>) => boolean,
  ): ReadonlySet<Rule> | undefined {
    if (this.#linted.size > this.#few) {
      const batch = (this.#batches ??= batchesOf(this.program)).get(file);
      if (batch?.length) {
        const rules = new Set(this.rules);
        for (const other of batch.splice(0))
          if (!this.#linted.has(other) && isClean(other, rules)) this.#clean.set(other, rules);
      }
    }
    this.#linted.add(file);
    const passed = this.#clean.get(file);
    this.#clean.delete(file);
    return passed;
  }
}

function batchesOf(program: TS.Program): Map<TS.SourceFile, TS.SourceFile[]> {
  const batches = new Map<TS.SourceFile, TS.SourceFile[]>();
  let batch: TS.SourceFile[] = [];
  for (const name of program.getRootFileNames()) {
    const file = program.getSourceFile(name);
    if (!file) continue;
    if (batch.length === BATCH_SIZE) batch = [];
    batch.push(file);
    batches.set(file, batch);
  }
  return batches;
}

function hasSpareTime(): boolean {
  const { user } = process.cpuUsage();
  return user < (spareUntil ??= user * (1 + SPARE_SHARE));
}
