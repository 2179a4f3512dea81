import type * as TS from "typescript";
import type { Problem, TypeScript } from "../derive/derivation.js";
import { tagsOf, wordsOf } from "../derive/doc-tags.js";
import { isGeneratedText } from "../generate/generated-file.js";
import type { TypeDeclaration } from "./wire-model.js";

const LOCK_NAME = /^[\p{L}\p{N}_$][\p{L}\p{N}_$.:/-]*$/u;

/** A declaration that may be a wire definition, found by syntax alone. */
export interface Candidate {
  readonly declaration: TypeDeclaration | TS.VariableDeclaration;
  readonly nameNode: TS.Identifier;
  readonly tagged: boolean;
  /** The name in its `@wire` tag. */
  readonly name: string | undefined;
  /** What is wrong with the tag, or with where it stands. */
  readonly problem: Problem | undefined;
}

const candidates = new WeakMap<TS.SourceFile, readonly Candidate[]>();

/** A file's tagged declarations and its top-level constants that might be built with `Types`. */
export function candidatesIn(ts: TypeScript, file: TS.SourceFile): readonly Candidate[] {
  let found = candidates.get(file);
  if (!found) {
    found = file.isDeclarationFile || isGeneratedText(file.text) ? [] : search(ts, file);
    candidates.set(file, found);
  }
  return found;
}

/** Whether `@wire` can tag this kind of node as a type. */
export function isTypeDeclaration(ts: TypeScript, node: TS.Node): node is TypeDeclaration {
  return (
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isClassDeclaration(node) ||
    ts.isEnumDeclaration(node)
  );
}

function search(ts: TypeScript, file: TS.SourceFile): Candidate[] {
  const { text } = file;
  const tagPositions = text.includes("@wire") ? [...text.matchAll(/@wire(?![^\s*])/g)].map(({ index }) => index) : [];
  const mayBuild =
    file.statements.some(ts.isVariableStatement) && (text.includes("Types") || text.includes("wirelock"));
  if (tagPositions.length === 0 && !mayBuild) return [];
  const found: Candidate[] = [];
  const visit = (node: TS.Node): void => {
    const holdsTag = tagPositions.some((position) => node.pos <= position && position < node.end);
    const isStatement = ts.isVariableStatement(node);
    const [tag] = holdsTag && (isStatement || isTypeDeclaration(ts, node)) ? tagsOf(node, "wire") : [];
    if (isStatement && (tag !== undefined || (mayBuild && node.parent === file))) {
      for (const declaration of node.declarationList.declarations) {
        if (tag !== undefined || isCalled(ts, declaration)) found.push(...candidateOf(ts, declaration, tag));
      }
    } else if (tag !== undefined) found.push(...candidateOf(ts, node as TypeDeclaration, tag));
    if (holdsTag) ts.forEachChild(node, visit);
  };
  ts.forEachChild(file, visit);
  // Merged declarations are one type, however many of them are tagged.
  const types = new Set<string>();
  return found.filter(
    ({ declaration, nameNode: { text } }) => declaration.parent !== file || (!types.has(text) && types.add(text)),
  );
}

function isCalled(ts: TypeScript, { initializer, parent }: TS.VariableDeclaration): boolean {
  let value = parent.flags & ts.NodeFlags.Const ? initializer : undefined;
  while (
    value &&
    (ts.isAsExpression(value) || ts.isSatisfiesExpression(value) || ts.isParenthesizedExpression(value))
  ) {
    value = value.expression;
  }
  if (!value || !ts.isCallExpression(value)) return false;
  // Other libraries' chains of calls are costly to resolve, and a field with a default is no type information.
  const callee = value.expression;
  if (!ts.isPropertyAccessExpression(callee)) return true;
  const method = callee.name.text;
  return ts.isCallExpression(callee.expression)
    ? method === "as" || method === "withMigrations"
    : !/^with(Json)?Default$/.test(method);
}

function candidateOf(ts: TypeScript, declaration: Candidate["declaration"], tag: string | undefined): Candidate[] {
  const nameNode = declaration.name;
  if (!nameNode || !ts.isIdentifier(nameNode) || nameNode.text === "") return [];
  const words = wordsOf(tag ?? "");
  const name = words.length === 1 && LOCK_NAME.test(words[0] ?? "") ? words[0] : undefined;
  const fault = (reason: string, remedy: string): Problem => ({
    kind: "bad-tag",
    path: "",
    reason,
    remedy,
    node: nameNode,
  });
  let problem: Problem | undefined;
  if (words.length > 0 && name === undefined) {
    const remedy = "Give one name of letters, digits and . _ - : /, and put any description before the tag.";
    problem = fault(`${JSON.stringify(words.join(" "))} after @wire is not a name.`, remedy);
  } else if (!ts.isVariableDeclaration(declaration) && !ts.isSourceFile(declaration.parent)) {
    problem = fault(
      "A wire type must stand at the top level of its file.",
      "Move it there, or tag a top-level alias of it.",
    );
  }
  return [{ declaration, nameNode, tagged: tag !== undefined, name, problem }];
}
