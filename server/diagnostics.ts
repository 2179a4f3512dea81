import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import {
  type Diagnostic,
  DiagnosticSeverity,
  type DocumentDiagnosticReport,
  MessageType,
  type WorkspaceDiagnosticParams,
  type WorkspaceDiagnosticReport,
} from "vscode-languageserver";
import type { Finding } from "../core/analysis/finding.js";
import { type CheckListener, ContinuousCheck, type Scope } from "../core/workspace/live/continuous-check.js";
import { rulePageUrl } from "../core/workspace/rule-pages.js";
import { type Context, loadedPathOf, tell, throwIfCancelled } from "./context.js";
import { type Status, STATUS_NOTIFICATION } from "./protocol.js";

/** A finding in the protocol's terms. */
export function diagnosticOf({ documents, options }: Context, finding: Finding): Diagnostic {
  const { rule, message, severity, related } = finding;
  return {
    range: documents.rangeOf(finding),
    severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    source: "wirelock",
    code: rule,
    codeDescription: { href: options.rulePages ? `${options.rulePages}${rule}.md` : rulePageUrl(rule) },
    message,
    relatedInformation: related.map((place) => ({ location: documents.locationOf(place), message: place.message })),
  };
}

/** A file's findings as the client last got them, or will when it asks. */
interface Known {
  readonly uri: string;
  readonly version: number | undefined;
  readonly items: Diagnostic[];
  readonly resultId: string;
}

/** Keeps the client's findings current: pushed, or pulled where the client can. */
export class Diagnostics implements CheckListener {
  readonly #check: ContinuousCheck;
  /** Open files, and closed ones with findings. */
  readonly #known = new Map<string, Known>();
  #status: Status = { busy: false, errors: 0, warnings: 0, faults: [] };
  #hasNews = false;

  constructor(private readonly context: Context) {
    this.#check = new ContinuousCheck(context.workspace, this);
    const { diagnostics } = context.connection.languages;
    diagnostics.on(async ({ textDocument, previousResultId }, token) => {
      return this.#pullDocument(await loadedPathOf(context, textDocument.uri, token), previousResultId);
    });
    diagnostics.onWorkspace(async (params, token) => {
      await Promise.race([this.#check.settled(), new Promise((resolve) => token.onCancellationRequested(resolve))]);
      await throwIfCancelled(token);
      return this.#pullWorkspace(params);
    });
  }

  get isPulled(): boolean {
    return this.context.client.textDocument?.diagnostic !== undefined && !this.context.options.pushDiagnostics;
  }

  /** Checks everything again after `delay` milliseconds, starting with the file `first`. */
  recheck(delay: number, first?: string): void {
    if (!this.#status.busy) this.#announce({ ...this.#status, busy: true });
    this.#check.restart(this.#scope, delay, first);
  }

  async loading(): Promise<() => void> {
    const progress = await this.context.connection.window.createWorkDoneProgress().catch(() => undefined);
    progress?.begin("Wirelock", undefined, "Loading the project");
    // Loading blocks the process, so the notice must be on its way before it starts.
    await sleep(5);
    return () => progress?.done();
  }

  checked(path: string, findings: readonly Finding[]): void {
    const old = this.#known.get(path);
    if (!old && findings.length === 0 && !this.context.workspace.view.isOpen(path)) return;
    const now = this.#record(path, findings);
    this.#hasNews ||= now.resultId !== (old?.resultId ?? NO_FINDINGS);
    if (old && old.uri !== now.uri) this.#push({ ...old, version: undefined, items: [] });
    if (old?.resultId !== now.resultId || old.version !== now.version || old.uri !== now.uri) this.#push(now);
  }

  finished(checked: ReadonlySet<string>, faults: readonly string[]): void {
    for (const [path, old] of this.#known) {
      if (checked.has(path)) continue;
      this.#known.delete(path);
      if (old.items.length === 0) continue;
      this.#hasNews = true;
      this.#push({ ...old, version: undefined, items: [] });
    }
    for (const fault of faults) if (!this.#status.faults.includes(fault)) this.#showFault(fault);
    const items = [...this.#known.values()].flatMap((known) => known.items);
    const errors = items.filter(({ severity }) => severity === DiagnosticSeverity.Error).length;
    this.#refreshClient();
    this.#announce({ busy: false, errors, warnings: items.length - errors, faults });
  }

  get #scope(): Scope {
    const { findings } = this.context.settings;
    return {
      open: findings === "all" || findings === "openFiles",
      closed: findings === "all" || findings === "closedFiles",
    };
  }

  #record(path: string, findings: readonly Finding[]): Known {
    const { documents } = this.context;
    const items = findings.map((finding) => diagnosticOf(this.context, finding));
    const known = { uri: documents.uriOf(path), version: documents.versionOf(path), items, resultId: idOf(items) };
    if (known.version === undefined && items.length === 0) this.#known.delete(path);
    else this.#known.set(path, known);
    return known;
  }

  #push({ uri, version, items }: Known): void {
    if (!this.isPulled) void this.context.connection.sendDiagnostics({ uri, version, diagnostics: items });
  }

  #pullDocument(path: string | undefined, previousResultId: string | undefined): DocumentDiagnosticReport {
    const { workspace } = this.context;
    if (path === undefined) return { kind: "full", items: [] };
    const isWanted = workspace.view.isOpen(path) ? this.#scope.open : this.#scope.closed;
    return reportOf(this.#record(path, isWanted ? this.#check.reportOf(path).findings : []), previousResultId);
  }

  #pullWorkspace({ previousResultIds }: WorkspaceDiagnosticParams): WorkspaceDiagnosticReport {
    const held = new Map(previousResultIds.map((id) => [this.context.documents.pathOf(id.uri), id]));
    const current = [...this.#known].map(([path, known]) => ({
      ...reportOf(known, held.get(path)?.value),
      uri: known.uri,
      version: known.version ?? null,
    }));
    const cleared = [...held]
      .filter(([path, { value }]) => path !== undefined && !this.#known.has(path) && value !== NO_FINDINGS)
      .map(([, { uri }]) => ({ kind: "full" as const, uri, version: null, resultId: NO_FINDINGS, items: [] }));
    return { items: [...current, ...cleared] };
  }

  /** An edit or a change on disk can alter what the client shows for other files, which it cannot know. */
  #refreshClient(): void {
    const { connection, client } = this.context;
    const { diagnostics, codeLens, inlayHint } = client.workspace ?? {};
    const wanted = [
      this.isPulled && this.#hasNews && diagnostics?.refreshSupport && "workspace/diagnostic/refresh",
      codeLens?.refreshSupport && "workspace/codeLens/refresh",
      inlayHint?.refreshSupport && "workspace/inlayHint/refresh",
    ];
    this.#hasNews = false;
    for (const method of wanted) if (method) connection.sendRequest(method).catch(() => undefined);
  }

  #showFault(fault: string): void {
    this.context.connection.console.error(fault);
    tell(this.context, MessageType.Error, fault);
  }

  #announce(status: Status): void {
    this.#status = status;
    if (this.context.options.reportStatus) void this.context.connection.sendNotification(STATUS_NOTIFICATION, status);
  }
}

const NO_FINDINGS = "none";

function idOf(items: readonly Diagnostic[]): string {
  return items.length === 0 ? NO_FINDINGS : createHash("sha256").update(JSON.stringify(items)).digest("base64");
}

function reportOf({ items, resultId }: Known, previousResultId: string | undefined): DocumentDiagnosticReport {
  return resultId === previousResultId ? { kind: "unchanged", resultId } : { kind: "full", resultId, items };
}
