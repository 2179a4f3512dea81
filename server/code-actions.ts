import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  CreateFile,
  LSPErrorCodes,
  ResponseError,
  TextDocumentEdit,
  type TextEdit,
  type WorkspaceEdit,
} from "vscode-languageserver";
import type { Fix } from "../core/analysis/finding.js";
import { messageOf, UserError } from "../core/support/user-error.js";
import { completeFix } from "../core/workspace/complete-fix.js";
import { type Context, loadedPathOf, logCrash } from "./context.js";
import { diagnosticOf } from "./diagnostics.js";
import { COMMANDS } from "./protocol.js";

/** Names a fix without holding its offsets, which the next keystroke would put out of date. */
export interface FixKey {
  readonly path: string;
  /** Where its finding starts. */
  readonly start: number;
  readonly title: string;
}

/** Offers each finding's fixes as quick fixes. */
export function serveCodeActions(context: Context): void {
  context.connection.onCodeAction(async (params, token) => {
    await loadedPathOf(context, params.textDocument.uri, token);
    return actionsFor(context, params);
  });
  context.connection.onCodeActionResolve((action) => {
    if (action.edit || action.data === undefined) return action;
    try {
      return { ...action, edit: editOf(context, action.data as FixKey) };
    } catch (error) {
      throw new ResponseError(LSPErrorCodes.RequestFailed, messageOf(error));
    }
  });
}

/** The fix that `key` names. It is a `UserError` where the code has changed so that there is none. */
export function fixOf({ workspace }: Context, { path, start, title }: FixKey): Fix {
  const findings = workspace.reportOf(path).findings.filter((finding) => finding.start === start);
  const fix = findings.flatMap(({ fixes }) => fixes).find((candidate) => candidate.title === title);
  if (!fix) throw new UserError(`The code has changed since "${title}" was offered. Ask for the fix again.`);
  return fix;
}

function actionsFor(context: Context, { textDocument, range, context: { only } }: CodeActionParams): CodeAction[] {
  const { workspace, documents } = context;
  const path = documents.pathOf(textDocument.uri);
  if (path === undefined || (only && !only.includes(CodeActionKind.QuickFix))) return [];
  const [from, to] = [documents.offsetAt(path, range.start), documents.offsetAt(path, range.end)];
  const actions = new Map<string, CodeAction>();
  for (const finding of workspace.reportOf(path).findings.filter(({ start, end }) => start <= to && from <= end)) {
    for (const fix of finding.fixes) {
      // Two moved members are two findings with one cure.
      const identity = JSON.stringify(fix);
      const action = actions.get(identity) ?? actionOf(context, fix, { path, start: finding.start, title: fix.title });
      action?.diagnostics?.push(diagnosticOf(context, finding));
      if (action) actions.set(identity, action);
    }
  }
  return [...actions.values()];
}

function actionOf(context: Context, fix: Fix, key: FixKey): CodeAction | undefined {
  const { title } = fix;
  // Editors apply a preferred fix without showing it, so only one that cannot change stored bytes may be.
  const action = { title, kind: CodeActionKind.QuickFix, diagnostics: [] };
  // The lock and generated files are not for editing, so a fix of those alone goes straight to disk.
  if (fix.edits.length === 0) return { ...action, command: { title, command: COMMANDS.finishFix, arguments: [key] } };
  const canWait = context.client.textDocument?.codeAction?.resolveSupport?.properties.includes("edit");
  try {
    return canWait ? { ...action, data: key } : { ...action, edit: editOf(context, key, fix) };
  } catch (error) {
    logCrash(context.connection, `working out the fix "${title}"`, error);
    return undefined;
  }
}

/** The fix's own edits, and the generated files that follow from them, as one step to undo. */
function editOf(context: Context, key: FixKey, fix = fixOf(context, key)): WorkspaceEdit {
  const { workspace, documents, client } = context;
  const { documentChanges, resourceOperations } = client.workspace?.workspaceEdit ?? {};
  const canCreate = documentChanges === true && resourceOperations?.includes("create") === true;
  const edits = new Map<string, TextEdit[]>();
  const created: string[] = [];
  for (const edit of fix.edits) {
    edits.set(edit.file, [...(edits.get(edit.file) ?? []), { range: documents.rangeOf(edit), newText: edit.text }]);
  }
  const scene = fix.followUp && workspace.sceneOf(key.path);
  for (const { file, text } of scene ? completeFix(scene.program, workspace.packages, fix) : []) {
    const old = workspace.view.read(file);
    if (edits.has(file) || text === undefined || (old === undefined && !canCreate)) continue;
    if (old === undefined) created.push(file);
    edits.set(file, [{ range: documents.rangeOf({ file, start: 0, end: old?.length ?? 0 }), newText: text }]);
  }

  if (!documentChanges) {
    return { changes: Object.fromEntries([...edits].map(([file, own]) => [documents.uriOf(file), own])) };
  }
  const changeOf = ([file, own]: [string, TextEdit[]]): TextDocumentEdit =>
    TextDocumentEdit.create({ uri: documents.uriOf(file), version: documents.versionOf(file) ?? null }, own);
  const creations = created.map((file) => CreateFile.create(documents.uriOf(file)));
  return { documentChanges: [...creations, ...[...edits].map(changeOf)] };
}
