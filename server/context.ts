import { setImmediate as nextTurn } from "node:timers/promises";
import {
  type CancellationToken,
  type ClientCapabilities,
  type Connection,
  LSPErrorCodes,
  type MessageType,
  ResponseError,
  ShowMessageNotification,
} from "vscode-languageserver";
import type { Scene } from "../core/analysis/describe/scene.js";
import { UserError } from "../core/support/user-error.js";
import type { LiveWorkspace } from "../core/workspace/live/live-workspace.js";
import type { Documents } from "./documents.js";
import type { InitializationOptions, Settings } from "./protocol.js";

/** What the server's handlers share. */
export interface Context {
  readonly connection: Connection;
  readonly workspace: LiveWorkspace;
  readonly documents: Documents;
  client: ClientCapabilities;
  options: InitializationOptions;
  settings: Settings;
}

/** Shows the user a message that needs no answer. */
export function tell({ connection }: Context, type: MessageType, message: string): void {
  void connection.sendNotification(ShowMessageNotification.type, { type, message: `Wirelock: ${message}` });
}

/** Writes a fault of ours to the editor's log. */
export function logCrash(connection: Connection, during: string, error: unknown): void {
  connection.console.error(`Failed while ${during}: ${error instanceof Error ? error.stack : String(error)}`);
}

/** Lets a cancellation that is already on its way arrive, and then honours it. */
export async function throwIfCancelled(token: CancellationToken): Promise<void> {
  await nextTurn();
  if (token.isCancellationRequested) throw new ResponseError(LSPErrorCodes.RequestCancelled, "Cancelled.");
}

/** Does a request's long work, which is given up as soon as the client cancels the request. */
export async function cancellable<T>(token: CancellationToken, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  await throwIfCancelled(token);
  const stopper = new AbortController();
  const listener = token.onCancellationRequested(() => stopper.abort());
  try {
    return await work(stopper.signal);
  } catch (error) {
    await throwIfCancelled(token);
    throw error;
  } finally {
    listener.dispose();
  }
}

/** The path of a request's file, once its project has been read. */
export function loadedPathOf(
  { workspace, documents }: Context,
  uri: string,
  token: CancellationToken,
): Promise<string | undefined> {
  return cancellable(token, async (signal) => {
    const path = documents.pathOf(uri);
    if (path !== undefined) await workspace.load(path, signal);
    return path;
  });
}

/**
 * Answers a question about one file. The answer is null outside Wirelock's projects, and where it fails: a fault that
 * the user can mend is shown once by the check, and not again at each hover.
 */
export async function answerAbout<T>(
  context: Context,
  uri: string,
  token: CancellationToken,
  answer: (scene: Scene) => T | undefined,
): Promise<T | null> {
  const path = await loadedPathOf(context, uri, token);
  try {
    if (path === undefined || !context.workspace.concernsWirelock(path)) return null;
    const scene = context.workspace.sceneOf(path);
    return (scene && answer(scene)) ?? null;
  } catch (error) {
    if (!(error instanceof UserError)) logCrash(context.connection, `answering about ${path}`, error);
    return null;
  }
}
