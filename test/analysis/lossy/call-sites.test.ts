import { expect, test } from "vitest";
import { mayUseJson } from "../../../core/analysis/lossy/call-sites.js";

test.each([
  ["Response.json(body)", true],
  ["NextResponse?.json(body)", true],
  ["Response // the answer\n  .json(body)", true],
  ["Response./* typed */ json(body)", true],
  ["new Response(body)", false],
])("whether %j may call a JSON function is %s", (text, expected) => {
  expect(mayUseJson(text)).toBe(expected);
});
