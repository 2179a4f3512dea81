import type { CancellationToken } from "vscode-languageserver";
import { describeSchema } from "../core/analysis/describe/listing.js";
import type { TreeNode } from "../core/analysis/tree/schema-tree.js";
import { forEachInSlices } from "../core/workspace/live/slices.js";
import { answerAbout, cancellable, type Context } from "./context.js";
import {
  SCHEMA_REQUEST,
  type SchemaDetail,
  type SchemaItem,
  type SchemaKey,
  type SchemaPart,
  SCHEMAS_REQUEST,
} from "./protocol.js";

/** Serves the requests behind the extension's tree and schema documents. */
export function serveSchemas(context: Context): void {
  const { connection } = context;

  connection.onRequest(SCHEMAS_REQUEST, (...paramsAndToken: unknown[]) =>
    cancellable(paramsAndToken.at(-1) as CancellationToken, (signal) => listSchemas(context, signal)),
  );

  connection.onRequest(
    SCHEMA_REQUEST,
    ({ uri, name }: SchemaKey, token: CancellationToken): Promise<SchemaDetail | null> =>
      answerAbout(context, uri, token, (scene) => {
        const found = describeSchema(scene, name);
        return found && { parts: found.tree.children.map(partOf), text: found.text, locked: found.locked };
      }),
  );
}

async function listSchemas({ workspace, documents }: Context, signal: AbortSignal): Promise<SchemaItem[]> {
  const items: SchemaItem[] = [];
  await workspace.loadAll(signal);
  await forEachInSlices(workspace.sourceFiles(), signal, (path) => {
    for (const { name, status, label, ...span } of workspace.reportOf(path).schemas) {
      const packageUri = documents.uriOf(workspace.packages.packageRootOf(path));
      items.push({ ...documents.locationOf(span), name, status, label, packageUri });
    }
  });
  return items.sort((a, b) => a.name.localeCompare(b.name));
}

function partOf({ label, type, index, default: fallback, notes, children }: TreeNode): SchemaPart {
  const detail = [label && type, fallback && `= ${fallback}`, ...notes.map((note) => `(${note})`)];
  return {
    label: label || (index === undefined ? type : `${index}: ${type}`),
    detail: detail.filter(Boolean).join(" "),
    children: children.map(partOf),
  };
}
