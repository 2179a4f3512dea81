import { dirname } from "node:path";
import { entryOf } from "../../schema/memoize.js";
import { filesAbove, isInside, isOwnSource } from "../paths.js";
import { findConfigsUnder, ProjectFinder } from "../project-finder.js";
import { usesWirelock } from "../source-text.js";
import { looseFilesUnder } from "../sources.js";
import { looseProject, type Project } from "../tsconfig.js";
import type { FileView } from "./file-view.js";
import { LiveProject } from "./live-project.js";
import type { ParseCache } from "./parse-cache.js";
import { isWirelockFolder } from "./usage.js";

/** What a layout needs from its workspace. */
export interface LayoutHost {
  readonly view: FileView;
  readonly parsed: ParseCache;
  readonly roots: readonly string[];
  isIgnored(path: string): boolean;
  /** A project in this folder has come into use. */
  entered(folder: string): void;
}

/** Which project each file belongs to, worked out on demand. Make a new one when files or roots come or go. */
export class Layout<Result> {
  /** Every tsconfig in use, and all that they extend. */
  readonly configFiles = new Set<string>();
  /** By tsconfig; a project outside any goes by its files. */
  readonly projects = new Map<string, LiveProject<Result>>();
  readonly #finder = new ProjectFinder();
  readonly #owners = new Map<string, LiveProject<Result>>();
  readonly #usage = new Map<string, boolean>();
  readonly #configsByRoot = new Map<string, readonly string[]>();
  #looseFiles: readonly string[] | undefined;

  constructor(private readonly host: LayoutHost) {}

  /** Whether a folder lies in a project that uses Wirelock. */
  isUsedIn(folder: string): boolean {
    return entryOf(this.#usage, folder, () => isWirelockFolder(folder));
  }

  /** Whether a file lies in such a folder, or uses Wirelock itself. */
  concernsWirelock(path: string): boolean {
    return this.isUsedIn(dirname(path)) || usesWirelock(this.host.view.readQuietly(path) ?? "");
  }

  /** Call when a lock or a configuration file has come or gone. */
  forgetUsage(): void {
    this.#usage.clear();
  }

  /** Call when a file is closed, or changes on disk. One that no tsconfig lists may have begun or ceased to use Wirelock. */
  reconsider(path: string): void {
    if (this.#attempt(() => this.#finder.projectOf(path), undefined)) return;
    this.#looseFiles = undefined;
    if (this.projects.delete(path)) this.#owners.delete(path);
  }

  /** The project that lists a file, else the nearest one if that imports it, else one without a tsconfig. */
  ownerOf(path: string): LiveProject<Result> {
    return entryOf(this.#owners, path, () => {
      const listing = this.#finder.projectOf(path);
      if (listing) return this.#liveOf(listing);
      const around = (file: string): Project | undefined => this.#finder.nearestProject(dirname(file));
      const nearest = around(path);
      if (nearest && this.#liveOf(nearest).program().getSourceFile(path)) return this.#liveOf(nearest);
      const together = this.#looseFiles?.includes(path) ? this.#looseFiles : [path];
      return this.#liveOf(
        looseProject(
          together.filter((file) => around(file) === nearest),
          nearest,
        ),
      );
    });
  }

  /**
   * The files that `wirelock check` would cover under the roots, but only in projects that use Wirelock. A program is
   * freed once the caller has moved on, unless one of its files is open, so a monorepo needs little memory.
   */
  *filesByProject(onFault: (error: unknown) => void): Generator<[LiveProject<Result>, string[]], undefined> {
    const projects = this.#projectsInUse(onFault);
    const unlisted = new Set(this.#findLooseFiles(projects));
    for (const project of projects.filter(({ fileNames }) => fileNames.length > 0)) {
      const live = this.#liveOf(project);
      const isOwned = (path: string): boolean => {
        if (!isOwnSource(path) || !this.#isUnderRoot(path)) return false;
        const listing = this.#finder.projectOf(path);
        if (listing) return listing === project;
        // A file that no project lists goes to the first that imports it, unless it has been given one already.
        unlisted.add(path);
        entryOf(this.#owners, path, () => live);
        return false;
      };
      yield [live, this.#attempt(() => [...live.fileNames()].filter(isOwned), [], onFault)];
      this.#release(live);
    }
    const others = new Map<LiveProject<Result>, string[]>();
    for (const path of unlisted) {
      const live = this.#attempt(() => this.ownerOf(path), undefined, onFault);
      if (live) entryOf(others, live, () => []).push(path);
    }
    for (const [live, paths] of others) {
      yield [live, paths];
      this.#release(live);
    }
  }

  /** Whether two files have different owners. False where a tsconfig is broken, which the check tells of. */
  liesElsewhere(path: string, from: string): boolean {
    return this.#attempt(() => this.ownerOf(path) !== this.ownerOf(from), false);
  }

  /** The steps that load the project which lists a file, or without one, every project in use. */
  *loadSteps(path?: string): Generator<undefined, undefined> {
    const projects =
      path === undefined ? this.#projectsInUse(() => undefined) : [this.#finder.projectOf(path) ?? []].flat();
    for (const project of projects) if (project.fileNames.length > 0) yield* this.#liveOf(project).loadSteps();
  }

  #projectsInUse(onFault: (error: unknown) => void): Project[] {
    const { roots, view } = this.host;
    const around = (folder: string): string[] => [...filesAbove(folder, "tsconfig.json")].slice(0, 1);
    const ofRoots = roots.flatMap((root) =>
      entryOf(this.#configsByRoot, root, () => [...around(root), ...findConfigsUnder(root)]),
    );
    const open = view.openFiles.filter((path) => this.#isUnderRoot(path) && this.concernsWirelock(path));
    const configPaths = new Set([
      ...open.flatMap((path) => around(dirname(path))),
      ...ofRoots.filter((path) => this.isUsedIn(dirname(path))),
    ]);
    const projects = [...configPaths].flatMap((path) => {
      this.host.entered(dirname(path));
      return this.#attempt(() => (this.host.isIgnored(path) ? [] : this.#finder.withReferences(path)), [], onFault);
    });
    return [...new Set(projects)];
  }

  #findLooseFiles(projects: readonly Project[]): readonly string[] {
    const isLoose = (path: string): boolean =>
      isOwnSource(path) && this.isUsedIn(dirname(path)) && this.#attempt(() => !this.#finder.projectOf(path), false);
    return (this.#looseFiles ??= this.host.roots
      .filter((root) => projects.length > 0 || this.isUsedIn(root))
      .flatMap((root) => looseFilesUnder(root, projects, isLoose)));
  }

  #liveOf(project: Project): LiveProject<Result> {
    return entryOf(this.projects, project.configPath ?? project.fileNames.join("\n"), () => {
      for (const path of project.configFiles) this.configFiles.add(path);
      this.host.entered(dirname(project.configPath ?? project.fileNames[0] ?? ""));
      return new LiveProject<Result>(project, this.host.view, this.host.parsed);
    });
  }

  #release(live: LiveProject<Result>): void {
    if (!this.host.view.openFiles.some((path) => this.#owners.get(path) === live)) live.release();
  }

  #isUnderRoot(path: string): boolean {
    return this.host.roots.some((root) => path.startsWith(`${root}/`) || isInside(root, path));
  }

  #attempt<T>(find: () => T, otherwise: T, onFault?: (error: unknown) => void): T {
    try {
      return find();
    } catch (error) {
      onFault?.(error);
      return otherwise;
    }
  }
}
