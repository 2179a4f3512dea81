import { setTimeout as sleep } from "node:timers/promises";

/** How long work may keep requests waiting, in milliseconds. */
const SLICE = 15;

/** Visits `items`, letting other work in every few milliseconds. It throws once `signal` is aborted. */
export async function forEachInSlices<T>(
  items: Iterable<T>,
  signal: AbortSignal | undefined,
  visit: (item: T) => unknown = () => undefined,
): Promise<void> {
  let deadline = performance.now() + SLICE;
  for (const item of items) {
    visit(item);
    if (performance.now() < deadline) continue;
    await sleep(1, undefined, { signal });
    deadline = performance.now() + SLICE;
  }
}
