import type * as TS from "typescript";
import { jsonCallOf, mayUseJson } from "../lossy/call-sites.js";
import { isForHumans } from "../lossy/human-text.js";
import { jsonReading, jsonWriting } from "../lossy/json-media.js";
import { checkArgument, reportLosses } from "../lossy/loss-report.js";
import { declaredResultOf, isRevivedByHand } from "../lossy/parse-target.js";
import { lossesIn } from "../lossy/type-walk.js";
import type { Rule, RuleContext } from "../rule.js";

/** Flags values that JSON cannot write, and types that it cannot read back. */
export const noLossyJson: Rule = {
  id: "no-lossy-json",
  summary: "JSON must not drop, or throw on, a part of the declared type.",
  recommended: "error",
  anyProject: true,
  check(context) {
    if (!mayUseJson(context.file.text)) return;
    for (const call of context.calls()) {
      if (!context.ts.isCallExpression(call)) continue;
      const kind = jsonCallOf(context, call);
      if (kind === undefined || (kind !== "Response.json" && hasConverter(context, call))) continue;
      if (kind === "JSON.parse") checkReading(context, call);
      else checkWriting(context, call, kind === "JSON.stringify");
    }
  },
};

/** A replacer or reviver may deal with anything. */
function hasConverter({ ts }: RuleContext, call: TS.CallExpression): boolean {
  if (call.arguments.some(ts.isSpreadElement)) return true;
  const [, converter] = call.arguments;
  return converter !== undefined && !/^(?:null|undefined|void 0)$/.test(converter.getText());
}

function checkWriting(context: RuleContext, call: TS.CallExpression, mayBeLogging: boolean): void {
  const [value] = call.arguments;
  if (value === undefined || (mayBeLogging && isForHumans(context, call))) return;
  checkArgument(context, value, jsonWriting(context));
}

function checkReading(context: RuleContext, call: TS.CallExpression): void {
  const type = declaredResultOf(context, call);
  if (type === undefined) return;
  const losses = [...lossesIn(context, type, jsonReading(context))];
  const unmended = losses.filter((loss) => !isRevivedByHand(context, call, loss));
  reportLosses(context, call, type, unmended);
}
