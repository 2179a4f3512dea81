import { messageOf } from "../../../support/user-error.js";
import {
  ATTRIBUTES,
  COMPRESSIONS,
  HEADER,
  type KafkaHeader,
  type KafkaRecord,
  MESSAGE_FORMAT,
} from "./batch-layout.js";
import { KafkaError } from "./errors.js";
import type { Protocol } from "./protocol.js";
import type { PartitionOffset } from "./partitions.js";

/** Where a transaction that was aborted begins. */
export interface AbortedTransaction {
  readonly producerId: bigint;
  readonly firstOffset: number;
}

/** What a broker sent for one partition. Its last batch may be cut short. */
export interface FetchedBatches extends PartitionOffset {
  readonly bytes: Buffer;
  /** Empty when reading uncommitted records too. */
  readonly aborted: readonly AbortedTransaction[];
}

const NO_HEADERS: readonly KafkaHeader[] = Object.freeze([]);
const ABORT_MARKER = 0;

/** The offset to fetch next. It moves past batches that hold nothing to read. */
export function offsetAfter(fetched: FetchedBatches): number {
  let next = fetched.offset;
  for (const batch of wholeBatches(fetched.bytes)) next = Math.max(next, lastOffsetOf(batch) + 1);
  return next;
}

/** Batch by batch, the records from `fetched.offset` on, without transaction markers and aborted records. */
export function* readBatches(protocol: Protocol, fetched: FetchedBatches): Generator<KafkaRecord[]> {
  const upcoming = fetched.aborted.toSorted((a, b) => b.firstOffset - a.firstOffset);
  const aborting = new Set<bigint>();

  for (const batch of wholeBatches(fetched.bytes)) {
    const baseOffset = Number(batch.readBigInt64BE(HEADER.baseOffset));
    try {
      checkIntact(protocol, batch);
      const lastOffset = lastOffsetOf(batch);
      const attributes = batch.readInt16BE(HEADER.attributes);
      const producerId = batch.readBigInt64BE(HEADER.producerId);
      while ((upcoming.at(-1)?.firstOffset ?? Infinity) <= lastOffset) aborting.add(upcoming.pop()!.producerId);

      if (attributes & ATTRIBUTES.control) {
        const [marker] = readRecords(protocol, batch, { ...fetched, offset: 0 });
        if (marker?.key?.[3] === ABORT_MARKER) aborting.delete(producerId);
      } else if (!(attributes & ATTRIBUTES.transactional && aborting.has(producerId))) {
        yield readRecords(protocol, batch, fetched);
      }
    } catch (cause) {
      const place = `topic ${fetched.topic}, partition ${fetched.partition}, offset ${baseOffset}`;
      throw new KafkaError(`Could not read the batch at ${place}: ${messageOf(cause)}.`, { cause });
    }
  }
}

function lastOffsetOf(batch: Buffer): number {
  return Number(batch.readBigInt64BE(HEADER.baseOffset)) + batch.readInt32BE(HEADER.lastOffsetDelta);
}

function* wholeBatches(bytes: Buffer): Generator<Buffer> {
  for (let start = 0; start + HEADER.leaderEpoch <= bytes.length;) {
    const end = start + HEADER.leaderEpoch + bytes.readUInt32BE(start + HEADER.length);
    if (end > bytes.length) return;
    yield bytes.subarray(start, end);
    start = end;
  }
}

function checkIntact(protocol: Protocol, batch: Buffer): void {
  if (batch[HEADER.magic] !== MESSAGE_FORMAT) {
    throw new Error(`it has message format ${batch[HEADER.magic]}, and only format 2 (Kafka 0.11 on) is read`);
  }
  if (protocol.crc32c(batch.subarray(HEADER.attributes)) >>> 0 !== batch.readUInt32BE(HEADER.checksum)) {
    throw new Error("its checksum is wrong, so the broker's copy is damaged");
  }
}

function readRecords(protocol: Protocol, batch: Buffer, from: PartitionOffset): KafkaRecord[] {
  const records: KafkaRecord[] = [];
  const { topic, partition } = from;
  const attributes = batch.readInt16BE(HEADER.attributes);
  const baseOffset = Number(batch.readBigInt64BE(HEADER.baseOffset));
  const baseTimestamp = Number(batch.readBigInt64BE(HEADER.baseTimestamp));
  const appendTime = attributes & ATTRIBUTES.logAppendTime ? Number(batch.readBigInt64BE(HEADER.maxTimestamp)) : null;
  const cursor = new Cursor(decompress(protocol, attributes, batch.subarray(HEADER.end)));

  for (let left = batch.readInt32BE(HEADER.count); left > 0; left--) {
    cursor.varint(); // the record's length
    cursor.varint(); // its attributes, always 0
    const created = baseTimestamp + cursor.varint();
    const time = appendTime ?? created;
    const offset = baseOffset + cursor.varint();
    const key = cursor.field();
    const value = cursor.field();
    const headers = cursor.headers();
    if (offset < from.offset) continue;
    records.push({ topic, partition, offset, timestamp: time < 0 ? undefined : time, key, value, headers });
  }
  return records;
}

function decompress(protocol: Protocol, attributes: number, records: Buffer): Uint8Array {
  const compression = COMPRESSIONS[attributes & ATTRIBUTES.compression];
  if (compression === undefined) throw new Error("its compression is unknown");
  const codec = protocol.compressionsAlgorithms[compression];
  if (!codec.available) throw new Error(`it is compressed with ${compression}, which needs Node 22.15 or newer`);
  return codec.decompressSync(records);
}

class Cursor {
  #position = 0;
  readonly #buffer: ArrayBufferLike;
  readonly #start: number;

  constructor(private readonly bytes: Uint8Array) {
    this.#buffer = bytes.buffer;
    this.#start = bytes.byteOffset;
  }

  varint(): number {
    let byte = this.#byte();
    const negative = byte & 1;
    let magnitude = (byte & 0x7f) >> 1;
    for (let scale = 64; byte & 0x80; scale *= 128) {
      byte = this.#byte();
      magnitude += (byte & 0x7f) * scale;
    }
    return negative ? -magnitude - 1 : magnitude;
  }

  field(): Uint8Array | null {
    const length = this.varint();
    if (length < 0) return null;
    const start = this.#position;
    this.#position += length;
    if (this.#position > this.bytes.length) throw new Error("a record is cut short");
    return new Uint8Array(this.#buffer, this.#start + start, length);
  }

  headers(): readonly KafkaHeader[] {
    const count = this.varint();
    if (count <= 0) return NO_HEADERS;
    const headers: KafkaHeader[] = [];
    while (headers.length < count) {
      headers.push({ key: Buffer.from(this.field() ?? []).toString(), value: this.field() });
    }
    return headers;
  }

  #byte(): number {
    const byte = this.bytes[this.#position++];
    if (byte === undefined) throw new Error("a record is cut short");
    return byte;
  }
}
