import { entryOf } from "../../schema/memoize.js";
import { realPath } from "../../support/real-path.js";
import { normalizePath } from "../paths.js";
import ts from "../typescript.cjs";
import { readText } from "../source-text.js";

/** The files as the editor sees them: unsaved text over a cache of the disk. */
export class FileView {
  readonly #unsaved = new Map<string, string>();
  readonly #texts = new Map<string, string | undefined>();
  readonly #files = new Map<string, boolean>();
  readonly #folders = new Map<string, boolean>();
  readonly #spellings = new Map<string, string>();
  #since = Date.now();

  /** A file's text; undefined where there is no such file. */
  readonly read = (path: string): string | undefined =>
    this.#unsaved.get(path) ?? entryOf(this.#texts, path, () => readText(path));

  readonly fileExists = (path: string): boolean =>
    this.#unsaved.has(path) || entryOf(this.#files, path, () => ts.sys.fileExists(path));

  readonly directoryExists = (path: string): boolean =>
    entryOf(this.#folders, path, () => ts.sys.directoryExists(path));

  get openFiles(): string[] {
    return [...this.#unsaved.keys()];
  }

  /** The same as `read`, but a file that cannot be read counts as missing. */
  readQuietly(path: string): string | undefined {
    try {
      return this.read(path);
    } catch {
      return undefined;
    }
  }

  /** A file's path in the letter case that it has on the disk. */
  spellingOf(path: string): string {
    return entryOf(this.#spellings, path, () => {
      const real = ts.sys.fileExists(path) ? normalizePath(realPath(path)) : path;
      return real.toLowerCase() === path.toLowerCase() ? real : path;
    });
  }

  /** The time, in milliseconds, after which everything known of the disk was read. */
  get since(): number {
    return this.#since;
  }

  isOpen(path: string): boolean {
    return this.#unsaved.has(path);
  }

  /** Lays an editor's text over a file, or with undefined takes it away. */
  setUnsaved(path: string, text: string | undefined): void {
    if (text === undefined) this.#unsaved.delete(path);
    else this.#unsaved.set(path, text);
  }

  /** Whether the file existed when it was last read from disk. */
  wasOnDisk(path: string): boolean {
    return this.#texts.get(path) !== undefined;
  }

  /** Whether anything below `folder` has been read. */
  hasReadBelow(folder: string): boolean {
    const prefix = `${folder}/`;
    for (const path of this.#texts.keys()) if (path.startsWith(prefix)) return true;
    return false;
  }

  /** Reads a file from disk again, and tells whether its text there has changed. */
  reload(path: string): boolean {
    const old = this.#texts.get(path);
    this.#texts.delete(path);
    try {
      return entryOf(this.#texts, path, () => readText(path)) !== old;
    } catch {
      // Whoever needs the file next is told why it cannot be read.
      return true;
    }
  }

  /** Forgets all that is known of the disk. */
  forgetDisk(): void {
    for (const cache of [this.#texts, this.#files, this.#folders, this.#spellings]) cache.clear();
    this.#since = Date.now();
    // Otherwise saving an open file would look like creating it.
    for (const path of this.#unsaved.keys()) this.reload(path);
  }
}
