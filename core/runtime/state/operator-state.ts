import { ByteReader } from "../../codec/bytes/reader.js";
import { ByteWriter } from "../../codec/bytes/writer.js";
import type { StateDeclaration } from "../../stream/state/declaration.js";
import type { State } from "../../stream/state/handles.js";
import { UserError } from "../../support/user-error.js";
import type { Blob, Distribution, StoredState } from "./blob.js";
import { withoutExpired } from "./expiry.js";
import { createHandle, type Slots } from "./handles.js";
import { type OperatorBlob, readOperatorBlob, type SubtaskFacts, writeOperatorBlob } from "./operator-blob.js";
import { unreadableState, unwritableState } from "./row.js";
import { SlotCodec } from "./slot-codec.js";
import { assertSameState, layoutOf, type StateRules } from "./state-rules.js";

interface LiveState {
  readonly stored: StoredState;
  readonly codec: SlotCodec;
  readonly handle: State;
}

/** Restored elements that no function has asked for yet. */
interface DormantState {
  readonly stored: StoredState;
  readonly elements: Uint8Array[];
}

/** The state of one subtask that belongs to no key. It always lives on the heap. */
export class OperatorState implements Slots {
  /** The operator state of all old subtasks, in order. */
  readonly restored: SubtaskFacts[] = [];
  private blobs: OperatorBlob[] = [];
  private dormant: DormantState[] = [];
  private readonly live = new Map<string, LiveState>();
  private readonly slots: unknown[] = [];

  constructor(
    readonly rules: StateRules,
    private readonly subtaskIndex: number,
    readonly clock: Slots["clock"],
  ) {}

  get(column: number): unknown {
    return this.slots[column];
  }

  set(column: number, slot: unknown): void {
    this.slots[column] = slot;
  }

  /** Expired items go at the next snapshot. */
  expireIn(): void {}

  /** Takes the blob of one old subtask. */
  restore(blob: Blob): void {
    this.blobs.push(readOperatorBlob(blob));
  }

  /** Keeps this subtask's share of what was restored. */
  takeShare(): void {
    const blobs = this.blobs.sort((a, b) => a.subtaskIndex - b.subtaskIndex);
    const dealt = new Map<string, number>();
    for (const { header, elements, ...facts } of blobs) {
      this.restored.push(facts);
      header.states.forEach((stored, index) => {
        if (this.rules.isOrphaned(stored)) return;
        const before = dealt.get(stored.name) ?? 0;
        const all = elements[index]!;
        dealt.set(stored.name, before + all.length);
        const share = all.filter((_, position) => this.owns(stored, facts, before + position));
        this.keepDormant(stored, share);
      });
    }
    this.blobs = [];
  }

  /** The object through which a function uses a state. */
  handle(state: StateDeclaration, distribution: Distribution): State {
    const known = this.live.get(state.name) ?? this.claim(state, distribution);
    if (known.codec.state !== state) assertSameState(known.codec.state, state);
    if (known.stored.distribution === distribution) return known.handle;
    throw new UserError(
      `State "${state.name}" is used as both ${known.stored.distribution} and ${distribution} state.`,
    );
  }

  /** Forgets a restored state that nothing will use. */
  drop(name: string): void {
    this.dormant = this.dormant.filter(({ stored }) => stored.name !== name);
  }

  /** Those that have been used or restored. */
  get states(): StoredState[] {
    return [...this.live.values(), ...this.dormant].map(({ stored }) => stored);
  }

  snapshot(facts: SubtaskFacts): Uint8Array {
    const live = [...this.live.values()].map((state) => ({ stored: state.stored, elements: this.encode(state) }));
    const all = [...live, ...this.dormant];
    const header = this.rules.header(all.map(({ stored }, id) => ({ ...stored, id })));
    return writeOperatorBlob({ ...facts, header, elements: all.map(({ elements }) => elements) });
  }

  private owns(stored: StoredState, from: SubtaskFacts, position: number): boolean {
    const { parallelism } = this.rules.operator;
    if (stored.distribution === "union") return true;
    if (stored.distribution === "broadcast") return from.subtaskIndex === this.subtaskIndex % from.parallelism;
    return (from.parallelism === parallelism ? from.subtaskIndex : position % parallelism) === this.subtaskIndex;
  }

  private keepDormant(stored: StoredState, elements: Uint8Array[]): void {
    const twin = this.dormant.find((other) => layoutOf(other.stored) === layoutOf(stored));
    if (twin) for (const element of elements) twin.elements.push(element);
    else this.dormant.push({ stored, elements });
  }

  private claim(state: StateDeclaration, distribution: Distribution): LiveState {
    const kind = distribution === "broadcast" ? "map" : "list";
    if (state.kind !== kind)
      throw new UserError(`State "${state.name}" must be ${kind} state, but is ${state.kind} state.`);
    const column = this.live.size;
    const namesakes = this.dormant.filter(({ stored }) => stored.name === state.name);
    const versions = namesakes.map(({ stored }) => stored);
    const stored = this.rules.admit(state, column, versions, distribution);
    const codec = new SlotCodec(state);
    try {
      for (const old of namesakes) {
        const reader = codec.readerFor(old.stored, this.clock.now);
        for (const bytes of old.elements) this.set(column, reader.readElement(new ByteReader(bytes), this.get(column)));
      }
    } catch (error) {
      throw unreadableState(state.name, error);
    }
    this.dormant = this.dormant.filter((other) => !namesakes.includes(other));
    const live = { stored, codec, handle: createHandle(state, this, column) };
    this.live.set(state.name, live);
    return live;
  }

  private encode({ stored, codec }: LiveState): Uint8Array[] {
    const { id, kind, ttl, name } = stored;
    if (ttl !== undefined) this.set(id, withoutExpired(kind, this.get(id), this.clock.now - ttl));
    try {
      return encodeElements(codec, this.get(id));
    } catch (error) {
      throw unwritableState(name, error);
    }
  }
}

/** The bytes of each element of a list's or map's slot. */
export function encodeElements(codec: SlotCodec, slot: unknown): Uint8Array[] {
  const writer = new ByteWriter();
  const ends = Array.from((slot ?? []) as Iterable<unknown>, (element) => {
    codec.writeElement(writer, element);
    return writer.position;
  });
  return ends.map((end, index) => writer.bytes.subarray(ends[index - 1] ?? 0, end));
}
