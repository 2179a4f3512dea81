import { checkInteger, checkOneOf, describeValue } from "../../../stream/arguments.js";
import { UserError } from "../../../support/user-error.js";

const NAME = /^_?[A-Za-z\d.-]{1,255}$/;
const NAME_RULE = "A name has up to 255 ASCII letters, digits, dots and hyphens";

/** Refuses what cannot name a scope. */
export function checkScope(what: string, scope: unknown): void {
  if (typeof scope === "string" && NAME.test(scope)) return;
  throw new UserError(`Pravega: ${what} is ${describeValue(scope)}, which names no scope. ${NAME_RULE}.`);
}

/** Refuses what cannot name a stream or a reader group, with or without its scope. */
export function checkScopedName(kind: "stream" | "reader group", name: unknown): void {
  const parts = typeof name === "string" ? name.split("/") : [""];
  if (parts.length <= 2 && parts.every((part) => NAME.test(part))) return;
  throw new UserError(`Pravega: ${describeValue(name)} names no ${kind}. ${NAME_RULE}, and may follow "scope/".`);
}

/** Refuses a time that is given, but is less than `least` milliseconds or more than a timer can wait. */
export function checkDuration(option: string, value: number | undefined, least = 1): void {
  if (value !== undefined) checkInteger(`Pravega: "${option}"`, value, least, 2 ** 31 - 1);
}

/** Refuses an option that is given, but is none of `words`. */
export function checkWord(option: string, value: unknown, words: readonly string[], other = ""): void {
  if (value !== undefined) checkOneOf(`Pravega: "${option}"`, value, words, other);
}

/** Refuses an option that is given, but is no function. */
export function checkFunction(option: string, value: unknown): void {
  if (value === undefined || typeof value === "function") return;
  throw new UserError(`Pravega: "${option}" must be a function of the record, but is ${describeValue(value)}.`);
}
