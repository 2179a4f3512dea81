import fc from "fast-check";
import { expect, test } from "vitest";
import { TransactionInfo } from "../../../core/connectors/pravega/sink/transaction.js";
import { formatCut, parseCut } from "../../../core/connectors/pravega/source/cut-text.js";
import { EventBuffer } from "../../../core/connectors/pravega/source/event-buffer.js";
import { endName, PravegaPositionInfo, segmentName } from "../../../core/connectors/pravega/source/position.js";
import type { Snapshot } from "../../../core/schema/snapshot.js";
import released from "../../fixtures/released/pravega-state/v1.json" with { type: "json" };

const bytesOf = (hex: string) => Buffer.from(hex, "hex");

test("the positions and transactions that version 1 put into checkpoints are read", () => {
  const positions = PravegaPositionInfo.readerFor(released.positions.snapshot as Snapshot);
  const segment = 2 * 2 ** 32 + 5;
  expect(
    Object.entries(released.positions.hexBySplit).map(([id, hex]) => [id, positions.decode(bytesOf(hex))]),
  ).toEqual([
    [
      segmentName("shop/sales", segment),
      { kind: "segment", segment, offset: 90, after: [1], replacedBy: [3 * 2 ** 32 + 6] },
    ],
    [endName("shop/sales"), { kind: "end", cut: [{ segment: 1, offset: 18 }] }],
  ]);
  expect(
    TransactionInfo.readerFor(released.transaction.snapshot as Snapshot).decode(bytesOf(released.transaction.hex)),
  ).toEqual({
    stream: "shop/totals",
    transaction: "00000000-0000-0000-0000-000000000007",
    writer: "wirelock-0123456789abcdef-0",
    time: 1000,
  });
});

test("positions of a kind that this version does not know are refused", () => {
  const later = JSON.stringify(released.positions.snapshot)
    .replace('"offset"', '"place"')
    .replace('"float64"', '"string"');
  expect(() => PravegaPositionInfo.readerFor(JSON.parse(later) as Snapshot)).toThrow(/PravegaPosition|PravegaSegment/);
  const snapshot = { ...released.positions.snapshot, snapshotVersion: 99 } as never;
  expect(() => PravegaPositionInfo.readerFor(snapshot)).toThrow("99");
});

test("a stream cut survives its text form", () => {
  const offsets = fc.array(fc.record({ segment: fc.maxSafeNat(), offset: fc.maxSafeNat() }));
  const holds = fc.property(offsets, (offsets) => {
    expect(parseCut(`${formatCut({ stream: "a/b", offsets })}\r\n`)).toEqual({ stream: "a/b", offsets });
  });
  fc.assert(holds, { seed: 1 });
});

test("events are found wherever a segment's bytes are cut", () => {
  const holds = fc.property(fc.array(fc.uint8Array()), fc.integer({ min: 1, max: 40 }), (events, step) => {
    const stored = Buffer.concat(events.flatMap((event) => [Uint8Array.of(0, 0, 0, 0, 0, 0, 0, event.length), event]));
    const [buffer, found] = [new EventBuffer(100), [] as Uint8Array[]];
    for (let start = 0; start < stored.length; start += step) {
      buffer.push(stored.subarray(start, start + step));
      for (let event = buffer.next(); event; event = buffer.next()) found.push(event);
    }
    expect([found, buffer.offset, buffer.isEmpty]).toEqual([events, 100 + stored.length, true]);
  });
  fc.assert(holds, { seed: 1 });
});
