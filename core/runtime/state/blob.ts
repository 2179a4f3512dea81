import { ByteWriter } from "../../codec/bytes/writer.js";
import type { Snapshot } from "../../schema/snapshot.js";
import type { StateKind } from "../../stream/state/declaration.js";
import { UserError } from "../../support/user-error.js";

// A blob: the magic number, the version, and then as int32 its whole length, its key group (-1 for operator state)
// and the length of its header; the header, as JSON; and the body, which row.ts or operator-blob.ts lays out.

const MAGIC = 0x574c5354; // "WLST"
const VERSION = 1;
const LENGTH_AT = 5;
const KEY_GROUP_AT = 9;
const HEADER_LENGTH_AT = 13;
const HEADER_AT = 17;

/** A blob is closed once it is this long. */
export const BLOB_SIZE = 1 << 20;

/** What a blob holds, as plain JSON. */
export interface BlobHeader {
  readonly operatorId: string;
  readonly operatorName: string;
  readonly maxParallelism: number;
  /** The type of the keys. Absent for operator state. */
  readonly key?: Snapshot;
  /** A name may come twice, in two versions, where a state was restored but never used. */
  readonly states: readonly StoredState[];
}

/** How operator state is dealt out on a restore. */
export type Distribution = "split" | "union" | "broadcast";

/** One state in a blob. */
export interface StoredState {
  /** What the body calls it. */
  readonly id: number;
  readonly name: string;
  readonly kind: StateKind;
  /** The type of the value, element, map value or accumulator. */
  readonly schema: Snapshot;
  /** The type of a map's keys. */
  readonly mapKey?: Snapshot;
  /** The time to live. Where it is set, each value is stored with the time that it was last written. */
  readonly ttl?: number;
  /** Set for operator state. */
  readonly distribution?: Distribution;
  /** Whether its descriptor existed before the job ran, so that a restore can expect to find it then, too. */
  readonly declared: boolean;
  /** Set where its descriptor was made in the function's `open`, so that a restore can expect to find it after that. */
  readonly madeInOpen?: true;
}

/** One blob, as views of the bytes that it was found in. */
export interface Blob {
  /** Blobs with equal headers mostly share the object. */
  readonly header: BlobHeader;
  /** Undefined for operator state. */
  readonly keyGroup: number | undefined;
  /** The whole blob. */
  readonly bytes: Uint8Array;
  readonly body: Uint8Array;
}

/** Writes blobs that share a header, one at a time. */
export class BlobWriter {
  /** Where the body goes, after `begin`. */
  readonly body = new ByteWriter();
  private readonly header: Uint8Array;

  constructor(header: BlobHeader) {
    this.header = Buffer.from(JSON.stringify(header));
  }

  /** Whether the blob should be closed. */
  get full(): boolean {
    return this.body.position >= BLOB_SIZE + this.header.length;
  }

  /** Whether the body has nothing in it. */
  get empty(): boolean {
    return this.body.position === HEADER_AT + this.header.length;
  }

  begin(keyGroup: number | undefined): void {
    const { body, header } = this;
    body.position = 0;
    body.writeInt32(MAGIC);
    body.writeInt8(VERSION);
    body.writeInt32(0);
    body.writeInt32(keyGroup ?? -1);
    body.writeInt32(header.length);
    body.writeBytes(header);
  }

  /** The blob, in a buffer of its own. */
  end(): Uint8Array {
    this.body.view.setInt32(LENGTH_AT, this.body.position);
    return this.body.toBytes();
  }
}

/** The blobs that lie end to end in `bytes`. */
export function* splitBlobs(bytes: Uint8Array): Generator<Blob> {
  for (let rest = bytes; rest.length > 0;) {
    const blob = firstBlob(rest);
    yield blob;
    rest = rest.subarray(blob.bytes.length);
  }
}

function firstBlob(bytes: Uint8Array): Blob {
  const view = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (view.length < HEADER_AT || view.readInt32BE(0) !== MAGIC) throw damaged("it does not start as state does");
  if (view[4] !== VERSION) {
    throw new UserError(
      `The stored state has format version ${view[4]}, but this release reads version ${VERSION}. Upgrade Wirelock.`,
    );
  }
  const length = view.readUInt32BE(LENGTH_AT);
  const bodyAt = HEADER_AT + view.readUInt32BE(HEADER_LENGTH_AT);
  if (length > view.length || bodyAt > length) throw damaged("it is cut short");
  const keyGroup = view.readInt32BE(KEY_GROUP_AT);
  return {
    header: parseHeader(view.toString("utf8", HEADER_AT, bodyAt)),
    keyGroup: keyGroup < 0 ? undefined : keyGroup,
    bytes: bytes.subarray(0, length),
    body: bytes.subarray(bodyAt, length),
  };
}

const MAX_CACHED_HEADERS = 256;
const headers = new Map<string, BlobHeader>();

function parseHeader(text: string): BlobHeader {
  const cached = headers.get(text);
  if (cached) return cached;
  let header: Partial<BlobHeader> | null;
  try {
    header = JSON.parse(text) as typeof header;
  } catch {
    header = null;
  }
  if (typeof header?.operatorId !== "string" || !Array.isArray(header.states))
    throw damaged("its header is unreadable");
  if (headers.size === MAX_CACHED_HEADERS) headers.clear();
  headers.set(text, header as BlobHeader);
  return header as BlobHeader;
}

function damaged(why: string): UserError {
  return new UserError(`The stored state is damaged: ${why}. Restore from another checkpoint or savepoint.`);
}
