import type * as TS from "typescript";
import { type Call, calleeOf } from "../analyzer/syntax.js";
import { infoFixes } from "../edits/info-expression.js";
import { replaceNode } from "../edits/text.js";
import { stateKindOf } from "../jobs/descriptors.js";
import { JobCode } from "../jobs/job-code.js";
import { wireModelOf } from "../model/program-model.js";
import type { Rule, RuleContext } from "../rule.js";

/** A class says nothing about its fields at run time, so looking type information up by class is the generic fallback. */
export const noClassDescriptor: Rule = {
  id: "no-class-descriptor",
  summary: "State descriptors need type information, not a class.",
  recommended: "error",
  check(context) {
    const { ts, program, file } = context;
    const isJob = JobCode.of(ts, program).includes(file);
    if (!isJob && !/\bof\s*[(</?]/.test(file.text)) return;
    for (const call of context.calls()) {
      if (ts.isCallExpression(call)) checkLookup(context, call);
      else if (isJob && call.arguments?.[1]) checkDescriptor(context, call);
    }
  },
};

function checkLookup(context: RuleContext, call: TS.CallExpression): void {
  const { ts, program } = context;
  const callee = calleeOf(ts, call);
  const [argument] = call.arguments;
  if (!argument || !ts.isIdentifier(callee) || callee.text !== "of") return;
  const owner = context.checker.getSymbolAtLocation(callee)?.declarations?.[0]?.parent;
  if (!owner || !ts.isClassDeclaration(owner) || !owner.name) return;
  if (wireModelOf(ts, program).wirelockNameOf(owner.name) !== "TypeInformation") return;
  reportClass(context, argument, call, `TypeInformation.of(${argument.getText()})`);
}

function checkDescriptor(context: RuleContext, call: Call): void {
  const { ts, program, checker } = context;
  const declared = checker.getTypeAtLocation(call.expression).getSymbol();
  if (!declared || !stateKindOf(wireModelOf(ts, program).wirelockNameOf(declared))) return;
  const [name, ...rest] = call.arguments ?? [];
  const subject = name && ts.isStringLiteralLike(name) ? `State "${name.text}"` : "This state";
  for (const argument of rest)
    reportClass(context, argument, argument, `${subject}, given the class ${argument.getText()},`);
}

function reportClass(context: RuleContext, argument: TS.Expression, at: TS.Node, subject: string): void {
  const { ts, checker } = context;
  const classType = checker.getTypeAtLocation(argument);
  const [construct] = classType.getConstructSignatures();
  if (!construct) return;
  // `String`, `Number` and `Boolean` construct wrappers, but stand for the primitives that they return when called.
  const called = classType.getCallSignatures()[0]?.getReturnType();
  const isWrapper = /^(String|Number|Boolean)$/.test(construct.getReturnType().getSymbol()?.name ?? "");
  const type = isWrapper && called ? called : construct.getReturnType();
  const remedy = type
    .getSymbol()
    ?.declarations?.some((node) => ts.isClassDeclaration(node) && !node.getSourceFile().isDeclarationFile)
    ? "Tag the class with @wire, and pass its generated info."
    : "Pass type information, such as Types.string.";
  context.report({
    at,
    message: `${subject} falls back to the generic serializer, whose stored data no check protects. ${remedy}`,
    fixes: infoFixes(context, type, at, (info) => replaceNode(at, info)),
  });
}
