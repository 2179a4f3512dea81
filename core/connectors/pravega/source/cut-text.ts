import { gunzipSync, gzipSync } from "node:zlib";
import { describeValue } from "../../../stream/arguments.js";
import { UserError } from "../../../support/user-error.js";
import type { Cut, SegmentOffset } from "../client/operations.js";
import { IDS_PER_EPOCH, SEGMENT_END } from "./cuts.js";

/** A cut as its text holds it. */
export interface WrittenCut {
  readonly stream: string;
  readonly offsets: Cut;
}

const MAX_TEXT_BYTES = 4 << 20;
/** The format's version, the stream, then lists of segment numbers, epochs and offsets. */
const LAYOUT = /^0:([^:]+):([\d,]*):([\d,]*):([-\d,]*)$/;

/** Reads what Java's `StreamCut.asText` writes. Undefined for `UNBOUNDED`. */
export function parseCut(text: string): WrittenCut | undefined {
  if (typeof text === "string" && text.trim() === "UNBOUNDED") return undefined;
  const [, stream, ...lists] = LAYOUT.exec(unpack(text)) ?? [];
  const [numbers = [], epochs = [], offsets = []] = lists.map((list) => (list ? list.split(",").map(Number) : []));
  const parts = numbers.map((number, at) => ({ segment: epochs[at]! * IDS_PER_EPOCH + number, offset: offsets[at]! }));
  const isSound = ({ segment, offset }: SegmentOffset): boolean =>
    Number.isSafeInteger(segment) && Number.isSafeInteger(offset) && offset >= SEGMENT_END;
  if (stream !== undefined && parts.every(isSound)) return { stream, offsets: parts };
  throw new UserError(
    `Pravega: ${describeValue(text)} is no stream cut. Give the text from pravegaStreamCut, or from Java's StreamCut.asText.`,
  );
}

/** Writes what Java's `StreamCut.from` reads. */
export function formatCut({ stream, offsets }: WrittenCut): string {
  const numbers = offsets.map(({ segment }) => segment % IDS_PER_EPOCH);
  const epochs = offsets.map(({ segment }) => Math.floor(segment / IDS_PER_EPOCH));
  return gzipSync([0, stream, numbers, epochs, offsets.map(({ offset }) => offset)].join(":")).toString("base64");
}

function unpack(text: string): string {
  try {
    return gunzipSync(Buffer.from(text, "base64"), { maxOutputLength: MAX_TEXT_BYTES }).toString();
  } catch {
    return "";
  }
}
