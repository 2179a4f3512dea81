import type { Entry } from "./entry.js";
import type { KeyId } from "./key-codec.js";

const MIN_PLACES = 16;
const MAX_PLACES = 1 << 18;

/**
 * Entries by id. One with a number for its id lies in an array, at the number's low bits, unless another was there
 * first. Ids that count upwards then never reach the Map, which is several times slower to search, grow and shrink.
 */
export class EntryIndex {
  private places = emptyPlaces(MIN_PLACES);
  private placed = 0;
  private readonly others = new Map<KeyId, Entry>();

  get size(): number {
    return this.placed + this.others.size;
  }

  get(id: KeyId): Entry | undefined {
    if (typeof id !== "number") return this.others.get(id);
    const entry = this.places[id & (this.places.length - 1)];
    if (entry !== undefined && entry.id === id) return entry;
    return this.others.size === 0 ? undefined : this.others.get(id);
  }

  /** Its id must be new. */
  add(entry: Entry): void {
    const { id } = entry;
    if (typeof id === "number" && !Number.isNaN(id)) {
      if (2 * this.size >= this.places.length && this.places.length < MAX_PLACES) this.grow();
      const place = id & (this.places.length - 1);
      if (this.places[place] === undefined) {
        this.places[place] = entry;
        this.placed++;
        return;
      }
    }
    this.others.set(id, entry);
  }

  remove({ id }: Entry): void {
    if (typeof id === "number" && this.places[id & (this.places.length - 1)]?.id === id) {
      this.places[id & (this.places.length - 1)] = undefined;
      this.placed--;
    } else this.others.delete(id);
  }

  /** `visit` must not add entries. */
  forEach(visit: (entry: Entry) => void): void {
    for (const entry of this.places) if (entry !== undefined) visit(entry);
    for (const entry of this.others.values()) visit(entry);
  }

  /** Entries that had places of their own still have. */
  private grow(): void {
    const places = emptyPlaces(2 * this.places.length);
    for (const entry of this.places)
      if (entry !== undefined) places[(entry.id as number) & (places.length - 1)] = entry;
    this.places = places;
  }
}

function emptyPlaces(length: number): (Entry | undefined)[] {
  return new Array<Entry | undefined>(length).fill(undefined);
}
