import { connect, type Socket } from "node:net";
import { encodeFrame, type Frame, FrameDecoder } from "../../jvm/frames.js";
import { NotesLine } from "../../runtime/job/notes.js";
import type { NoteValues } from "../../stream/connector/noticeboard.js";
import { FromWorker, ToWorker } from "./protocol.js";

/** With more than this waiting to be sent, the worker pauses. */
const CONGESTION_BYTES = 1 << 20;
const ACKNOWLEDGE_BYTES = 1 << 17;

/** The worker's end of the socket to its task. It always reads: the task sends no more than was acknowledged. */
export class Link {
  /** Resolves when the task has closed the socket, or has died. */
  readonly closed: Promise<void>;
  readonly notes = new NotesLine((requests) => this.sendJson(FromWorker.noteRequests, requests));

  private readonly socket: Socket;
  private frames: Frame[] = [];
  private next = 0;
  private unacknowledged = 0;

  /** `wake` is called when frames have arrived or have been sent. */
  constructor(
    path: string,
    private readonly wake: () => void,
  ) {
    const decoder = new FrameDecoder();
    this.socket = connect(path);
    this.socket.on("data", (chunk: Buffer) => {
      for (const frame of decoder.push(chunk)) {
        if (frame.type === ToWorker.noteValues) this.notes.answer(JSON.parse(frame.payload.toString()) as NoteValues);
        else this.frames.push(frame);
      }
      wake();
    });
    // An error is followed by "close".
    this.socket.on("error", () => undefined);
    this.closed = new Promise((resolve) => this.socket.on("close", () => resolve()));
  }

  /** Whether bytes are waiting for a turn of the event loop. */
  get sending(): boolean {
    return this.socket.writableLength > 0;
  }

  /** Whether the task is behind with reading, which is how Flink's back-pressure arrives. */
  get congested(): boolean {
    return this.socket.writableLength > CONGESTION_BYTES;
  }

  /** The oldest frame that has not been taken. */
  peek(): Frame | undefined {
    return this.frames[this.next];
  }

  /** Removes the frame that `peek` gave, and gives the task its room back. */
  take(): void {
    this.unacknowledged += this.frames[this.next++]!.payload.length;
    if (this.unacknowledged < ACKNOWLEDGE_BYTES && this.next < this.frames.length) return;
    this.frames = this.frames.slice(this.next);
    this.next = 0;
    const count = Buffer.allocUnsafe(4);
    count.writeInt32BE(this.unacknowledged);
    this.unacknowledged = 0;
    this.send(FromWorker.consumed, count);
  }

  /** Sends a frame made of `parts`, which are copied. */
  send(type: number, ...parts: readonly Uint8Array[]): void {
    this.socket.write(encodeFrame(type, ...parts), this.wake);
  }

  sendJson(type: number, value: unknown): void {
    this.send(type, Buffer.from(JSON.stringify(value)));
  }
}
