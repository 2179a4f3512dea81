import type { TypeInformation } from "../../codec/type-information.js";

/** Turns one record into the bytes of one message, and back. */
export interface RecordFormat<T> {
  /** The type of the records. */
  readonly info: TypeInformation<T>;
  /** The bytes of one message. */
  encode(value: T): Uint8Array;
  /** Throws where the bytes are no such record. An error's `path` property names the field. */
  decode(bytes: Uint8Array): T;
}
