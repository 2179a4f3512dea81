import type * as TS from "typescript";
import { type Compiler, isPlatformDeclaration, platformName } from "./platform.js";

/** A platform function that copies a value, and may lose parts of it. */
export type CopyingCall = "JSON.stringify" | "JSON.parse" | "Response.json" | "structuredClone" | "postMessage";

/** Whether a text could call a JSON function. A comment may stand between `Response` and `json`. */
export function mayUseJson(text: string): boolean {
  return /\bJSON\b|Response[\s?.]*(?:json|\/[/*])/.test(text);
}

/** Whether a text could call a structured-clone function. */
export function mayClone(text: string): boolean {
  return /structuredClone|postMessage/.test(text);
}

/** Whether a text could hold such a call. It needs no program, so an editor can skip loading one. */
export function mayCopyValues(text: string): boolean {
  return mayUseJson(text) || mayClone(text);
}

/** Which JSON function of the platform `call` calls. Spelling narrows it down before any type is asked for. */
export function jsonCallOf(compiler: Compiler, call: TS.CallExpression): CopyingCall | undefined {
  const { ts, checker } = compiler;
  const name = calledName(compiler, call);
  const callee = call.expression;
  if (name === "json" && ts.isPropertyAccessExpression(callee)) {
    return isResponseClass(compiler, callee.expression) ? "Response.json" : undefined;
  }
  if ((name !== "stringify" && name !== "parse") || !/\bJSON\b/.test(call.getSourceFile().text)) return undefined;
  const isOfJson = (declaration: TS.Declaration): boolean =>
    ts.isInterfaceDeclaration(declaration.parent) &&
    declaration.parent.name.text === "JSON" &&
    isPlatformDeclaration(compiler, declaration);
  const named = checker.getSymbolAtLocation(callee);
  // The type alone does not tell: a wrapper with a replacer of its own may be declared as `typeof JSON.stringify`.
  const isDestructured = named?.valueDeclaration !== undefined && ts.isBindingElement(named.valueDeclaration);
  const method = isDestructured ? checker.getTypeAtLocation(callee).getSymbol() : named;
  return method?.name === name && method.declarations?.some(isOfJson) ? `JSON.${name}` : undefined;
}

/** Which structured-clone function of the platform `call` calls. */
export function cloneCallOf(compiler: Compiler, call: TS.CallExpression): CopyingCall | undefined {
  const name = calledName(compiler, call);
  if (name !== "structuredClone" && name !== "postMessage") return undefined;
  const declaration = compiler.checker.getResolvedSignature(call)?.declaration;
  return declaration && isPlatformDeclaration(compiler, declaration) ? name : undefined;
}

function calledName({ ts }: Compiler, { expression }: TS.CallExpression): string | undefined {
  if (ts.isPropertyAccessExpression(expression)) return expression.name.text;
  return ts.isIdentifier(expression) ? expression.text : undefined;
}

/** `Response`, or a subclass such as `NextResponse`; not an instance, and not a framework's `res`. */
function isResponseClass(compiler: Compiler, receiver: TS.Expression): boolean {
  const { checker } = compiler;
  if (!receiver.getText().endsWith("Response")) return false;
  const [construct] = checker.getTypeAtLocation(receiver).getConstructSignatures();
  const isResponse = (type: TS.Type): boolean =>
    platformName(compiler, type.getSymbol()) === "Response" ||
    (((type as Partial<TS.TypeReference>).target ?? type).getBaseTypes() ?? []).some(isResponse);
  return construct !== undefined && isResponse(construct.getReturnType());
}
