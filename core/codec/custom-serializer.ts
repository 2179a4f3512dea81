import { bindingOf } from "../schema/bindings.js";
import type { CustomSchema } from "../schema/schema.js";
import type { ByteReader } from "./bytes/reader.js";
import type { ByteWriter } from "./bytes/writer.js";
import { callUser } from "./errors.js";

/** A hand-written serializer. Its version and the length of its output are stored before each value. */
export interface TypeSerializer<T> {
  /** Raise it whenever `write` changes its bytes. */
  readonly version: number;
  /** The oldest version that `read` still understands; 1 by default. */
  readonly oldestVersion?: number;
  /** Writes a value in the layout of `version`. */
  write(writer: ByteWriter, value: T): void;
  /** Reads all that `write` wrote, as of `version`. */
  read(reader: ByteReader, version: number): T;
  /** Recognises a `T`. Needed only where `T` is a member of a union. */
  is?(value: unknown): boolean;
}

/** What stands for a value where its serializer is not at hand. */
interface Unread {
  readonly serializer: string;
  readonly version: number;
  readonly bytes: Uint8Array;
}

/** Writes a value through its hand-written serializer. */
export function writeCustom(node: CustomSchema, writer: ByteWriter, value: unknown): void {
  const serializer = bindingOf<TypeSerializer<unknown>>(node);
  callUser(`the serializer ${node.name}`, () => {
    writer.writeVarUint(serializer ? node.version : (value as Unread).version);
    const start = writer.claim(4);
    if (serializer) serializer.write(writer, value);
    else writer.writeBytes((value as Unread).bytes);
    writer.view.setInt32(start, writer.position - start - 4);
  });
}

/** Reads a value through its hand-written serializer, which sees only its own bytes. */
export function readCustom(node: CustomSchema, reader: ByteReader): unknown {
  const serializer = bindingOf<TypeSerializer<unknown>>(node);
  const { position: start, end } = reader;
  const version = reader.readVarUint();
  const length = reader.readCount(1);
  if (!serializer) return { serializer: node.name, version, bytes: Uint8Array.from(reader.readBytes(length)) };
  if (version < node.oldestVersion || version > node.version) {
    reader.fail(`${node.name} reads versions ${node.oldestVersion} to ${node.version}, not ${version}`, start);
  }
  reader.end = reader.position + length;
  try {
    const value = callUser(`the serializer ${node.name}`, () => serializer.read(reader, version), start);
    return reader.remaining === 0 ? value : reader.fail(`${node.name} left ${reader.remaining} of its bytes unread`);
  } finally {
    reader.end = end;
  }
}
