import { UserError } from "../support/user-error.js";

/** Returns `value` if it is a whole number within bounds; `what` names it in the error. */
export function checkInteger(what: string, value: number, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new UserError(`${what} must be a whole number ${range}, but is ${describeValue(value)}.`);
}

/** Returns `value` if it is one of `choices`. `what` names it in the error, and `other` adds what else would do. */
export function checkOneOf<T>(what: string, value: T, choices: readonly string[], other = ""): T {
  if (choices.includes(value as string)) return value;
  throw new UserError(`${what} must be one of ${choices.join(", ")}${other}, but is ${describeValue(value)}.`);
}

/** Returns `value` if it is a string with something in it; `what` names it in the error. */
export function checkName(what: string, value: string): string {
  if (typeof value === "string" && value !== "") return value;
  throw new UserError(`${what} must be a string that is not empty, but is ${describeValue(value)}.`);
}

/** A short description of a value for a message, which never shows an object's contents. */
export function describeValue(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "an array" : "an object";
  return String(value);
}

/** Returns `value` if it is an object with the property `marker`. `demand` says who needs what, for the error. */
export function checkObject<T>(demand: string, value: T, marker: keyof T & string): T {
  if (typeof value === "object" && value !== null && marker in value) return value;
  throw new UserError(`${demand}, but got ${describeValue(value)}.`);
}
