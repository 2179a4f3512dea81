import { labelOf } from "../../stream/graph/generic-types.js";
import type { PlannedOperator } from "../../stream/graph/plan.js";
import { messageOf, UserError } from "../../support/user-error.js";

/** A failure in an operator. `cause` is what was thrown, and the stack is the one that it was thrown with. */
export class OperatorError extends Error {
  override readonly name = "OperatorError";
  /** As the plan shows it. */
  readonly operatorName: string;

  /** @internal */
  constructor(operator: Pick<PlannedOperator, "name" | "uid">, cause: unknown) {
    super(`Operator ${labelOf(operator)} failed: ${messageOf(cause)}`, { cause });
    this.operatorName = operator.name;
    const frames = cause instanceof Error ? /\n\s+at [^]*/.exec(cause.stack ?? "") : null;
    if (frames) this.stack = `${this.name}: ${this.message}${frames[0]}`;
  }
}

const named = new WeakSet<object>();

/** Names the operator in an error, unless one further down the chain has been named. A UserError stays one. */
export function blame(operator: PlannedOperator, error: unknown): Error {
  if (error instanceof Error && named.has(error)) return error;
  const label = labelOf(operator);
  let result: Error;
  if (!(error instanceof UserError)) result = new OperatorError(operator, error);
  else if (error.message.toLowerCase().includes(`operator ${label.toLowerCase()}`)) result = error;
  else result = new UserError(`Operator ${label}: ${error.message}`, { cause: error });
  named.add(result);
  return result;
}

/** Whether a value can be awaited. */
export function isPromiseLike(value: unknown): value is PromiseLike<unknown> {
  return typeof value === "object" && value !== null && typeof (value as PromiseLike<unknown>).then === "function";
}

/** Throws where a function that must not be async has returned a promise. */
export function refusePromise(result: unknown): void {
  if (!isPromiseLike(result)) return;
  // The job fails with the error below, so whatever the promise ends in is of no more use.
  result.then(undefined, () => {});
  throw new UserError("Its function returned a promise, which nothing would wait for. Use mapAsync for async work.");
}

/** The error for a record that needs a timestamp and has none. */
export function missingTimestamp(): UserError {
  return new UserError(
    "A record has no timestamp, which event time needs. Call assignTimestampsAndWatermarks earlier in the stream, " +
      "or give the source a watermark strategy with a timestamp assigner.",
  );
}
