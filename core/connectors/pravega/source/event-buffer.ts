/** An event is stored as an int32 of 0, an int32 with its length, and its bytes. */
const HEADER_BYTES = 8;

/** Cuts a segment's bytes into events. */
export class EventBuffer {
  #bytes: Buffer = Buffer.alloc(0);
  #start = 0;
  /** What has come since `bytes`. It is joined only once it completes an event, however large that is. */
  #later: Buffer[] = [];
  #available = 0;
  #needed = HEADER_BYTES;

  /** @param offset Where the next event begins in the segment. */
  constructor(public offset: number) {}

  /** Whether it holds no part of an event. */
  get isEmpty(): boolean {
    return this.#available === 0;
  }

  push(chunk: Buffer): void {
    if (chunk.length > 0) this.#later.push(chunk);
    this.#available += chunk.length;
  }

  /** The next event, as a view. Undefined where it is not whole yet, and null where no event begins at `offset`. */
  next(): Uint8Array | undefined | null {
    if (this.#available < this.#needed) return undefined;
    if (this.#later.length > 0) {
      this.#bytes = Buffer.concat([this.#bytes.subarray(this.#start), ...this.#later.splice(0)]);
      this.#start = 0;
    }
    const bytes = this.#bytes;
    const length = bytes.readInt32BE(this.#start + 4);
    if (bytes.readInt32BE(this.#start) !== 0 || length < 0) return null;
    const size = HEADER_BYTES + length;
    this.#needed = this.#available < size ? size : HEADER_BYTES;
    if (this.#available < size) return undefined;
    const event = new Uint8Array(bytes.buffer, bytes.byteOffset + this.#start + HEADER_BYTES, length);
    this.#start += size;
    this.#available -= size;
    this.offset += size;
    return event;
  }
}
