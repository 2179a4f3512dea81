import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { Finding } from "../../analysis/finding.js";
import { messageOf } from "../../support/user-error.js";
import { Echoes } from "./echoes.js";
import type { FileReport, LiveWorkspace } from "./live-workspace.js";
import { LockCensus } from "./lock-census.js";
import { forEachInSlices } from "./slices.js";

/** Told how each round of checking goes. */
export interface CheckListener {
  /** Projects are about to be read from disk. The round waits for the answer, and calls it when it ends. */
  loading(): Promise<() => void>;
  /** A file's findings, whether or not they have changed. */
  checked(path: string, findings: readonly Finding[]): void;
  /** The round got to its end: files outside `checked` have no findings. */
  finished(checked: ReadonlySet<string>, faults: readonly string[]): void;
}

/** Which files a round covers. */
export interface Scope {
  readonly open: boolean;
  readonly closed: boolean;
}

interface Round {
  readonly signal: AbortSignal;
  readonly checked: Set<string>;
  readonly faults: Set<string>;
}

/** Closed files wait this much longer, so that a pause between two words does not start on a whole project. */
const CLOSED_FILES_DELAY = 250;

/**
 * Checks the workspace after each change: open files first, then the rest in short slices. An edit can bear on files
 * that do not import it (a mapper, or a wire type that reports at the field it uses), so a round covers every file;
 * projects that the edit did not touch answer from their cache.
 */
export class ContinuousCheck {
  #round = new AbortController();
  #ended: Promise<void> = Promise.resolve();
  /** Those of the last whole round. */
  #echoes: Echoes;

  constructor(
    private readonly workspace: LiveWorkspace,
    private readonly listener: CheckListener,
  ) {
    this.#echoes = new Echoes(workspace);
  }

  /** Gives up the current round, and starts another after `delay` milliseconds, with the file `first`. */
  restart(scope: Scope, delay: number, first?: string): void {
    this.#round.abort();
    const { signal } = (this.#round = new AbortController());
    this.#ended = this.#run(scope, delay, first, signal).catch((error: unknown) => {
      if (!signal.aborted) throw error;
    });
  }

  /** Resolves once a round has got to its end. */
  async settled(): Promise<void> {
    for (let awaited; awaited !== this.#ended;) await (awaited = this.#ended);
  }

  /** A file's findings and fault, with what the last round found that it causes in other projects. */
  reportOf(path: string): Pick<FileReport, "findings" | "fault"> {
    const { findings, fault } = this.workspace.reportOf(path);
    return { findings: fault === undefined ? this.#echoes.addedTo(path, findings) : findings, fault };
  }

  async #run(scope: Scope, delay: number, first: string | undefined, signal: AbortSignal): Promise<void> {
    await (delay > 0 ? sleep(delay, undefined, { signal }) : nextTurn(undefined, { signal }));
    const { workspace, listener } = this;
    const round: Round = { signal, checked: new Set(), faults: new Set() };
    if (!scope.closed) this.#echoes = new Echoes(workspace);
    const endLoading = workspace.isCold && workspace.hasWork() ? await listener.loading() : undefined;
    try {
      signal.throwIfAborted();
      if (scope.open) await this.#checkOpenFiles(round, first);
      if (scope.closed && first !== undefined) await sleep(CLOSED_FILES_DELAY, undefined, { signal });
      if (scope.closed) await this.#checkClosedFiles(round);
    } catch (error) {
      if (signal.aborted) return;
      round.faults.add(messageOf(error));
    } finally {
      endLoading?.();
    }
    listener.finished(round.checked, [...round.faults]);
  }

  async #checkOpenFiles(round: Round, first: string | undefined): Promise<void> {
    for (const path of this.workspace.view.openFiles.sort((a, b) => Number(b === first) - Number(a === first))) {
      await this.workspace.load(path, round.signal);
      this.#check(round, path);
      // A timer, unlike an immediate, lets the findings go out and the next keystroke come in.
      await sleep(1, undefined, { signal: round.signal });
    }
  }

  async #checkClosedFiles(round: Round): Promise<void> {
    const { workspace } = this;
    await workspace.loadAll(round.signal);
    const [census, echoes] = [new LockCensus(workspace), new Echoes(workspace)];
    for (const paths of workspace.filesByProject((fault) => round.faults.add(fault))) {
      await forEachInSlices(paths, round.signal, (path) => workspace.prepare(path));
      await forEachInSlices(paths, round.signal, (path) => {
        if (!workspace.view.isOpen(path)) this.#check(round, path);
        census.add(path);
        echoes.add(workspace.reportOf(path).findings);
      });
      await sleep(1, undefined, { signal: round.signal });
    }
    const echoing = new Set([...this.#echoes.files, ...echoes.files]);
    this.#echoes = echoes;
    for (const path of echoing) if (round.checked.has(path)) this.#check(round, path);
    // What a broken project defines is unknown, so nothing can be called removed.
    if (round.faults.size > 0) return;
    for (const [lockPath, findings] of census.removals()) this.#check(round, lockPath, { findings });
  }

  #check(round: Round, path: string, report: Pick<FileReport, "findings" | "fault"> = this.reportOf(path)): void {
    if (report.fault !== undefined) round.faults.add(report.fault);
    round.checked.add(path);
    this.listener.checked(path, report.findings);
  }
}
