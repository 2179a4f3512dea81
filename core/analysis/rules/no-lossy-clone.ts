import { cloneCallOf, mayClone } from "../lossy/call-sites.js";
import { structuredCloning } from "../lossy/clone-medium.js";
import { checkArgument } from "../lossy/loss-report.js";
import type { Rule } from "../rule.js";

/** Flags values that a structured clone refuses or strips. */
export const noLossyClone: Rule = {
  id: "no-lossy-clone",
  summary: "structuredClone and postMessage must not be given functions, symbols or class instances.",
  recommended: "error",
  anyProject: true,
  check(context) {
    if (!mayClone(context.file.text)) return;
    for (const call of context.calls()) {
      const value = call.arguments?.[0];
      const kind = context.ts.isCallExpression(call) ? cloneCallOf(context, call) : undefined;
      if (value && kind) checkArgument(context, value, structuredCloning(context, kind === "structuredClone"));
    }
  },
};
