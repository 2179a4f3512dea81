import { bind, type Class } from "../schema/bindings.js";
import { Router, schemaOf, type SchemaSource, Walk } from "../schema/compatibility/compare.js";
import { IncompatibleSchemaError, joinPath, SchemaError } from "../schema/errors.js";
import { fingerprintOf } from "../schema/fingerprint.js";
import { reachable, resolve } from "../schema/graph.js";
import { typeText } from "../schema/print.js";
import type { Json, Schema } from "../schema/schema.js";
import { fromSnapshot, type Snapshot, toSnapshot } from "../schema/snapshot.js";
import { findKeyProblem, isImmutable, isUnordered } from "../schema/traits.js";
import { encodePooled } from "./bytes/pool.js";
import { ByteReader } from "./bytes/reader.js";
import { ByteWriter } from "./bytes/writer.js";
import { allowCompiling, Decoder, Encoder } from "./codec.js";
import { finish } from "./errors.js";
import { ReaderBuilder } from "./interpreter/reader.js";
import { fromJson } from "./json/from-json.js";
import { toJson } from "./json/to-json.js";
import { type Hash, hasherOf } from "./key-hash.js";
import type { Migration } from "./migrations.js";
import { strictJsonText } from "./scalars/text.js";
import { type StandardProperties, standardProperties } from "./standard-schema.js";

/** The type of the values that some type information describes. */
export type Infer<Info> = Info extends { decode(bytes: Uint8Array): infer T } ? T : never;

/** A record's field together with what older bytes, which lack it, read as. */
export interface DefaultedField<Info> {
  readonly info: Info;
  readonly default: Json;
}

/** Reads bytes that an older schema wrote. */
export interface SchemaReader<T> {
  /** `compatible` where a plain `decode` would give the same. */
  readonly verdict: "compatible" | "migratable";
  /** Reads one value, and leaves the reader after it. */
  read(reader: ByteReader): T;
  /** Reads bytes that hold exactly one value. */
  decode(bytes: Uint8Array): T;
}

const MAX_SPARE_WRITER = 1 << 20;
/** The writer that `copy` and the checks borrow; absent while one of them has it. */
let spareWriter: ByteWriter | undefined;

function giveBack(writer: ByteWriter): void {
  writer.reset();
  if (writer.bytes.length <= MAX_SPARE_WRITER) spareWriter = writer;
}

/** A schema and its serializer. Get one from a generated file, or build one with `Types`. */
export class TypeInformation<T> {
  #encoder: Encoder | undefined;
  #decoder: Decoder | undefined;
  #hash: Hash | undefined;
  #immutable: boolean | undefined;

  protected constructor(
    /** How values are laid out. */
    readonly schema: Schema,
  ) {}

  /** Type information for a schema. Where it lacks the user's classes and mappers, plain values stand in. */
  static fromSchema<T = unknown>(schema: Schema): TypeInformation<T> {
    return new TypeInformation(schema);
  }

  /** Type information that reads and writes a snapshot's bytes without the code that made them. */
  static fromSnapshot<T = unknown>(snapshot: Snapshot): TypeInformation<T> {
    return new TypeInformation(fromSnapshot(snapshot));
  }

  /** The generic serializer with one class registered. No check can protect its bytes: tag the class `@wire` instead. */
  static of<T>(type: Class<T>): TypeInformation<T> {
    return new TypeInformation(bind({ kind: "generic", classes: [type.name] }, { [type.name]: type }));
  }

  /**
   * With `compile: false`, types first used from now on never call `new Function`. Where that is forbidden they manage
   * without it anyway, but the one attempt may be reported as a violation of the Content Security Policy.
   */
  static configure(options: { readonly compile: boolean }): void {
    allowCompiling(options.compile);
  }

  /** Sixteen hexadecimal digits that change when the bytes or their meaning do. */
  get fingerprint(): string {
    return fingerprintOf(this.schema);
  }

  /** Whether values cannot be changed, so that `copy` gives the value itself. */
  get immutable(): boolean {
    return (this.#immutable ??= isImmutable(this.schema));
  }

  /** The Standard Schema interface: a value is valid where `encode` accepts it. */
  get "~standard"(): StandardProperties<T> {
    return standardProperties((value) => giveBack(this.#writeAside(value)));
  }

  /**
   * The bytes of a value, or an `EncodeError`. As with a `Buffer`, the result may share its `ArrayBuffer` with other
   * results: `slice()` it before you transfer it.
   */
  encode(value: T): Uint8Array {
    return encodePooled((this.#encoder ??= new Encoder(this.schema)), value);
  }

  /** The value that fills `bytes`, or a `DecodeError`. It shares no memory with them. */
  decode(bytes: Uint8Array): T {
    return (this.#decoder ??= new Decoder(this.schema)).decode(bytes) as T;
  }

  /** Appends a value to a shared buffer. Where it throws, nothing is appended. */
  write(writer: ByteWriter, value: T): void {
    (this.#encoder ??= new Encoder(this.schema)).write(writer, value);
  }

  /** Reads the next value from a shared buffer. Where it throws, the position stays. */
  read(reader: ByteReader): T {
    return (this.#decoder ??= new Decoder(this.schema)).read(reader) as T;
  }

  /** Steps over the next value. */
  skip(reader: ByteReader): void {
    this.read(reader);
  }

  /** A deep copy: the value as it would come back from its bytes. */
  copy(value: T): T {
    if (this.immutable) return value;
    const writer = this.#writeAside(value);
    const copy = this.read(new ByteReader(writer.bytes, 0, writer.position));
    giveBack(writer);
    return copy;
  }

  /** Whether two values are the same on the wire, whatever the order of their sets and maps. NaN equals NaN. */
  equals(a: T, b: T): boolean {
    const [first, second] = [this.encode(a), this.encode(b)];
    if (first.length === second.length && first.every((byte, index) => byte === second[index])) return true;
    const text = (bytes: Uint8Array): string => strictJsonText(toJson(this.schema, this.decode(bytes), true), true);
    return reachable(this.schema).some(isUnordered) && text(first) === text(second);
  }

  /** A key's hash, the same in every process and release: for scalars, the JVM's. Sets and maps are refused. */
  hash(value: T): number {
    if (!this.#hash) {
      const problem = findKeyProblem(this.schema);
      if (problem) throw new SchemaError(`${joinPath(typeText(this.schema), problem.path)}: ${problem.reason}`);
      this.#hash = hasherOf(this.schema);
    }
    try {
      return this.#hash(value);
    } catch (error) {
      // Writing names the field, and knows a cycle.
      giveBack(this.#writeAside(value));
      throw error;
    }
  }

  /** The schema as plain JSON, to store beside the bytes. */
  snapshot(): Snapshot {
    return toSnapshot(this.schema);
  }

  /** A reader for bytes that `written` wrote, or an `IncompatibleSchemaError` that says why there is none. */
  readerFor(written: SchemaSource): SchemaReader<T> {
    const [old, router] = [schemaOf(written), new Router()];
    const { verdict, differences } = new Walk(router).run(old, this.schema);
    if (verdict === "incompatible") throw new IncompatibleSchemaError(typeText(this.schema), differences);
    const decoder =
      verdict === "compatible"
        ? (this.#decoder ??= new Decoder(this.schema))
        : new Decoder(this.schema, new ReaderBuilder(router).build(old, this.schema));
    return {
      verdict,
      read: (reader) => decoder.read(reader) as T,
      decode: (bytes) => decoder.decode(bytes) as T,
    };
  }

  /** A value as JSON that loses nothing: bigints and dates become strings, sets and maps arrays and objects. */
  toJson(value: T): Json {
    giveBack(this.#writeAside(value));
    return toJson(this.schema, value);
  }

  /** The value of what `toJson` gives, or an `EncodeError` with the path to what does not fit. */
  fromJson(json: unknown): T {
    try {
      return fromJson(this.schema, json) as T;
    } catch (error) {
      throw finish(error, "read JSON as", typeText(this.schema));
    }
  }

  /** The type information of one field of a record, tuple or row; nothing where there is no such field. */
  field<K extends keyof T & (string | number)>(name: K): TypeInformation<T[K]> | undefined {
    const node = resolve(this.schema);
    if (node.kind !== "record" && node.kind !== "row") return undefined;
    const schema = node.fields.find((field) => field.name === String(name))?.schema;
    const isNullable = node.kind === "row" && schema && resolve(schema).kind !== "nullable";
    return schema && new TypeInformation(isNullable ? { kind: "nullable", inner: schema } : schema);
  }

  /** As a record's field: what bytes written before the field existed read as. */
  withDefault(value: T): DefaultedField<this> {
    // The type may be recursive and not yet whole, and these two values can be told without it.
    const isEmpty = value === null || (Array.isArray(value) && value.length === 0);
    return this.withJsonDefault(isEmpty ? (value as Json) : this.toJson(value));
  }

  /** Like `withDefault`, given the default's JSON form. */
  withJsonDefault(json: Json): DefaultedField<this> {
    return { info: this, default: json };
  }

  /** The same type, able to read what the given migrations cover. */
  withMigrations(...migrations: readonly Migration<T>[]): TypeInformation<T> {
    return new TypeInformation({
      kind: "ref",
      target: this.schema,
      migrations: migrations.map(({ schema }) => schema),
    });
  }

  /** The same serializer under another static type, such as a branded one. The compiler cannot check this. */
  as<U>(): TypeInformation<U> {
    return this as unknown as TypeInformation<U>;
  }

  #writeAside(value: unknown): ByteWriter {
    const writer = spareWriter ?? new ByteWriter();
    spareWriter = undefined;
    this.write(writer, value as T);
    return writer;
  }
}

/** Makes the type information of a generic type from that of its type arguments, in their order. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each factory has argument types of its own
export type TypeInfoFactory<T> = (...typeArguments: TypeInformation<any>[]) => TypeInformation<T>;
