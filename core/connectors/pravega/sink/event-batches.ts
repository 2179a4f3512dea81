import { describeValue } from "../../../stream/arguments.js";
import { PravegaError } from "../client/errors.js";
import type { PravegaSinkOptions } from "./options.js";

const MAX_EVENT_BYTES = 8 << 20;
const BATCH_BYTES = 1 << 20;
const NO_KEY = -1;

interface RoutedEvent {
  readonly key: string | undefined;
  readonly bytes: Uint8Array;
}

/** Encodes records as EventBatch.java reads them, about a megabyte at a time. */
export function* eventBatches<T>(records: readonly T[], options: PravegaSinkOptions<T>): Generator<Buffer> {
  let events: RoutedEvent[] = [];
  let size = 0;
  for (const record of records) {
    const event = eventOf(record, options);
    events.push(event);
    size += 8 + Buffer.byteLength(event.key ?? "") + event.bytes.length;
    if (size < BATCH_BYTES) continue;
    yield pack(events, size);
    [events, size] = [[], 0];
  }
  if (events.length > 0) yield pack(events, size);
}

function eventOf<T>(record: T, { format, routingKey }: PravegaSinkOptions<T>): RoutedEvent {
  const key = routingKey?.(record);
  if (routingKey && typeof key !== "string") {
    throw new PravegaError(`Pravega: "routingKey" must give a string, but gave ${describeValue(key)}.`);
  }
  const bytes = format.encode(record);
  if (!(bytes instanceof Uint8Array)) {
    throw new PravegaError(`Pravega: the sink's "format" must give bytes, but gave ${describeValue(bytes)}.`);
  }
  if (bytes.length <= MAX_EVENT_BYTES) return { key, bytes };
  throw new PravegaError(
    `Pravega: a record takes ${bytes.length} bytes, and an event holds at most ${MAX_EVENT_BYTES}. Split the record.`,
  );
}

function pack(events: readonly RoutedEvent[], size: number): Buffer {
  const batch = Buffer.allocUnsafe(size);
  let end = 0;
  for (const { key, bytes } of events) {
    const keyLength = key === undefined ? 0 : batch.write(key, end + 4);
    end = batch.writeInt32BE(key === undefined ? NO_KEY : keyLength, end) + keyLength;
    end = batch.writeInt32BE(bytes.length, end);
    batch.set(bytes, end);
    end += bytes.length;
  }
  return batch;
}
