import {
  ATTRIBUTES,
  COMPRESSIONS,
  HEADER,
  type KafkaCompression,
  type KafkaHeader,
  MESSAGE_FORMAT,
} from "./batch-layout.js";
import type { Protocol } from "./protocol.js";

/** Who writes a batch, which lets the broker drop one that is sent twice. */
export interface ProducerIdentity {
  readonly producerId: bigint;
  readonly epoch: number;
  readonly transactionalId: string | null;
}

/** A record on its way to a partition. */
export interface RecordContent {
  readonly timestamp: number;
  readonly key: Uint8Array | null;
  readonly value: Uint8Array | null;
  readonly headers: readonly KafkaHeader[];
}

const INITIAL_CAPACITY = 4096;
const LONGEST_VARINT = 10;

/** At least as many bytes as a record takes in a batch. */
export function sizeBound({ key, value, headers }: RecordContent): number {
  let size = 4 * LONGEST_VARINT + (key?.length ?? 0) + (value?.length ?? 0);
  for (const header of headers) size += LONGEST_VARINT + 3 * header.key.length + (header.value?.length ?? 0);
  return size;
}

/** Builds one record batch in a single buffer; the client's own builder allocates a dozen for each record. */
export class BatchWriter {
  count = 0;
  size: number = HEADER.end;
  #bytes = Buffer.allocUnsafe(INITIAL_CAPACITY);
  #baseTimestamp = 0;
  #maxTimestamp = 0;

  append(record: RecordContent): void {
    const { timestamp, key, value, headers } = record;
    if (this.count === 0) this.#baseTimestamp = timestamp;
    if (timestamp > this.#maxTimestamp) this.#maxTimestamp = timestamp;
    const delta = timestamp - this.#baseTimestamp;

    let length = 1 + varintSize(delta) + varintSize(this.count) + varintSize(headers.length);
    length += fieldSize(key) + fieldSize(value);
    for (const header of headers) length += fieldSize(Buffer.from(header.key)) + fieldSize(header.value);
    this.#reserve(LONGEST_VARINT + length);

    this.#writeVarint(length);
    this.#bytes[this.size++] = 0;
    this.#writeVarint(delta);
    this.#writeVarint(this.count++);
    this.#writeField(key);
    this.#writeField(value);
    this.#writeVarint(headers.length);
    for (const header of headers) {
      this.#writeField(Buffer.from(header.key));
      this.#writeField(header.value);
    }
  }

  /** The finished batch. */
  seal(protocol: Protocol, compression: KafkaCompression, producer: ProducerIdentity, sequence: number): Buffer {
    let batch = this.#bytes.subarray(0, this.size);
    if (compression !== "none") {
      const records = protocol.compressionsAlgorithms[compression].compressSync(batch.subarray(HEADER.end));
      batch = Buffer.concat([batch.subarray(0, HEADER.end), records]);
    }
    const transactional = producer.transactionalId === null ? 0 : ATTRIBUTES.transactional;
    batch.writeBigInt64BE(0n, HEADER.baseOffset);
    batch.writeInt32BE(batch.length - HEADER.leaderEpoch, HEADER.length);
    batch.writeInt32BE(-1, HEADER.leaderEpoch);
    batch.writeInt8(MESSAGE_FORMAT, HEADER.magic);
    batch.writeInt16BE(COMPRESSIONS.indexOf(compression) | transactional, HEADER.attributes);
    batch.writeInt32BE(this.count - 1, HEADER.lastOffsetDelta);
    batch.writeBigInt64BE(BigInt(this.#baseTimestamp), HEADER.baseTimestamp);
    batch.writeBigInt64BE(BigInt(this.#maxTimestamp), HEADER.maxTimestamp);
    batch.writeBigInt64BE(producer.producerId, HEADER.producerId);
    batch.writeInt16BE(producer.epoch, HEADER.producerEpoch);
    batch.writeInt32BE(sequence, HEADER.baseSequence);
    batch.writeInt32BE(this.count, HEADER.count);
    batch.writeUInt32BE(protocol.crc32c(batch.subarray(HEADER.attributes)) >>> 0, HEADER.checksum);
    return batch;
  }

  #reserve(length: number): void {
    if (this.size + length <= this.#bytes.length) return;
    const larger = Buffer.allocUnsafe(Math.max(4 * this.#bytes.length, this.size + length));
    this.#bytes.copy(larger, 0, 0, this.size);
    this.#bytes = larger;
  }

  #writeField(bytes: Uint8Array | null): void {
    this.#writeVarint(bytes === null ? -1 : bytes.length);
    if (bytes === null) return;
    this.#bytes.set(bytes, this.size);
    this.size += bytes.length;
  }

  /** Zigzag, with the sign split off first: doubling a 53-bit number would lose its last bit. */
  #writeVarint(value: number): void {
    const magnitude = value < 0 ? -value - 1 : value;
    let byte = ((magnitude % 64) << 1) | (value < 0 ? 1 : 0);
    for (let rest = Math.floor(magnitude / 64); rest > 0; rest = Math.floor(rest / 128)) {
      this.#bytes[this.size++] = byte | 0x80;
      byte = rest % 128;
    }
    this.#bytes[this.size++] = byte;
  }
}

function varintSize(value: number): number {
  let size = 1;
  for (let limit = 64; value >= limit || value < -limit; limit *= 128) size++;
  return size;
}

function fieldSize(bytes: Uint8Array | null): number {
  return bytes === null ? 1 : varintSize(bytes.length) + bytes.length;
}
