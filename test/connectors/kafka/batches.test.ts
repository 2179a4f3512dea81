import fc from "fast-check";
import { expect, test } from "vitest";
import { offsetAfter, readBatches } from "../../../core/connectors/kafka/client/batch-reader.js";
import { BatchWriter, type RecordContent, sizeBound } from "../../../core/connectors/kafka/client/batch-writer.js";
import { loadProtocol } from "../../../core/connectors/kafka/client/protocol.js";

const protocol = await loadProtocol();
const producer = { producerId: 7n, epoch: 0, transactionalId: null };
const fetched = (bytes: Buffer, offset = 0) => ({ topic: "t", partition: 3, offset, bytes, aborted: [] });

function batchOf(records: readonly RecordContent[], compression: "none" | "gzip" | "snappy" | "lz4" = "none") {
  const writer = new BatchWriter();
  for (const record of records) {
    const limit = writer.size + sizeBound(record);
    writer.append(record);
    expect(writer.size).toBeLessThanOrEqual(limit);
  }
  return writer.seal(protocol, compression, producer, 0);
}

const data = fc.option(fc.uint8Array({ maxLength: 300, size: "max" }));
const content = fc.record(
  {
    timestamp: fc.maxSafeNat(),
    key: data,
    value: data,
    headers: fc.array(fc.record({ key: fc.string({ unit: "grapheme" }), value: data }, { noNullPrototype: true }), {
      maxLength: 3,
    }),
  },
  { noNullPrototype: true },
);

test("any records come back from their batch, under each compression", () => {
  const property = fc.property(
    fc.array(content, { minLength: 1 }),
    fc.constantFrom("none", "gzip", "snappy", "lz4"),
    (records, compression) => {
      const read = [...readBatches(protocol, fetched(batchOf(records, compression)))].flat();
      expect(read).toEqual(records.map((record, offset) => ({ ...record, topic: "t", partition: 3, offset })));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});

const pair = batchOf([1, 2].map((timestamp) => ({ timestamp, key: null, value: new Uint8Array(5), headers: [] })));

test("a last batch that is cut short anywhere is left for the next fetch", () => {
  for (let length = 0; length < pair.length; length++) {
    const response = fetched(Buffer.concat([pair, pair.subarray(0, length)]), 1);
    expect([...readBatches(protocol, response)].flat().map(({ offset }) => offset)).toEqual([1]);
    expect(offsetAfter(response)).toBe(2);
  }
});

test("a damaged batch is refused, with its place", () => {
  const damaged = Buffer.from(pair);
  damaged[damaged.length - 2]! ^= 1;
  expect(() => [...readBatches(protocol, fetched(damaged))]).toThrow(
    "topic t, partition 3, offset 0: its checksum is wrong",
  );
});
