import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { RootDatabase } from "lmdb";
import { messageOf, UserError } from "../../../support/user-error.js";

/** A key and its value. */
export interface Pair {
  readonly key: Buffer;
  readonly value: Buffer;
}

/** A sorted map of bytes in a scratch file. Checkpoints, not this file, make state last. */
export class Database {
  private constructor(
    private readonly lmdb: RootDatabase<Buffer, Buffer>,
    private readonly folder: string,
  ) {}

  /** Loads lmdb, and makes an empty database under `parent`. */
  static async create(parent: string = tmpdir()): Promise<Database> {
    const { open } = await import("lmdb").catch((cause: unknown) => {
      const remedy = 'Run "npm install lmdb", or use the heap backend.';
      throw new UserError(`The disk backend needs lmdb, which did not load: ${messageOf(cause)}\n${remedy}`, { cause });
    });
    const folder = createFolder(parent);
    const path = join(folder, "state.mdb");
    try {
      reserveSpace(path);
      const options = { keyEncoding: "binary", encoding: "binary", noSync: true, overlappingSync: false } as const;
      const lmdb = open<Buffer, Buffer>({ path, ...options });
      // An open file outlives its name, so that even a killed process leaves nothing behind. Windows forbids it.
      if (process.platform !== "win32") rmSync(folder, { recursive: true });
      return new Database(lmdb, folder);
    } catch (cause) {
      rmSync(folder, { recursive: true, force: true });
      throw cannotWrite(folder, cause);
    }
  }

  /** A copy of the value. */
  get(key: Buffer): Uint8Array | undefined {
    const shared = this.lmdb.getBinaryFast(key);
    // The shared buffer has its `length` overridden, which the Uint8Array constructor would ignore.
    return shared && new Uint8Array(shared.subarray(0, shared.length));
  }

  /** Runs `change`, which calls `put` and `remove`, as one transaction. */
  write(change: () => void): void {
    try {
      this.lmdb.transactionSync(change);
    } catch (cause) {
      throw cause instanceof UserError ? cause : cannotWrite(this.folder, cause);
    }
  }

  put(key: Buffer, value: Uint8Array): void {
    this.lmdb.putSync(key, value as Buffer);
  }

  remove(key: Buffer): void {
    this.lmdb.removeSync(key);
  }

  /** The first pair from `start` up to, but not including, `end`. */
  first(start: Buffer, end: Buffer): Pair | undefined {
    const [pair] = this.lmdb.getRange({ start, end, limit: 1 });
    return pair;
  }

  /** The pairs from `start` up to, but not including, `end`. Read in pages, so writes may come in between. */
  *range(start: Buffer, end: Buffer): Generator<Pair> {
    for (let page = this.page(start, end); page.length > 0;) {
      yield* page;
      page = this.page(Buffer.concat([page.at(-1)!.key, ZERO]), end);
    }
  }

  async close(): Promise<void> {
    await this.lmdb.close();
    rmSync(this.folder, { recursive: true, force: true });
  }

  private page(start: Buffer, end: Buffer): Pair[] {
    const pairs: Pair[] = [];
    let bytes = 0;
    for (const pair of this.lmdb.getRange({ start, end, limit: PAGE_PAIRS })) {
      pairs.push(pair);
      if ((bytes += pair.value.length) > PAGE_BYTES) break;
    }
    return pairs;
  }
}

const ZERO = Buffer.of(0);
const RESERVED_BYTES = 1 << 16;
const PAGE_PAIRS = 2048;
const PAGE_BYTES = 1 << 22;

/**
 * lmdb maps its lock file into memory, and where the disk has no block for a page of it, SIGBUS ends the process. So
 * that file is written out first, and the room for the first pages of data is tried.
 */
function reserveSpace(path: string): void {
  writeFileSync(`${path}-lock`, Buffer.alloc(RESERVED_BYTES));
  writeFileSync(path, Buffer.alloc(RESERVED_BYTES));
  rmSync(path);
}

function cannotWrite(folder: string, cause: unknown): Error {
  const remedy = "Free some space, or choose another stateDirectory.";
  return new Error(`The disk backend cannot write in ${dirname(folder)}: ${messageOf(cause)}. ${remedy}`, { cause });
}

function createFolder(parent: string): string {
  try {
    mkdirSync(parent, { recursive: true });
    return mkdtempSync(join(parent, "wirelock-state-"));
  } catch (cause) {
    const message = `The disk backend cannot use the folder ${parent}: ${messageOf(cause)}. Choose another stateDirectory.`;
    throw new UserError(message, { cause });
  }
}
