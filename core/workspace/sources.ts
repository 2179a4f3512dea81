import { statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { realPath } from "../support/real-path.js";
import { UserError } from "../support/user-error.js";
import { isInside, isOwnSource, normalizePath } from "./paths.js";
import type { ProgramLoader } from "./programs.js";
import { ProjectFinder } from "./project-finder.js";
import { readText, usesWirelock } from "./source-text.js";
import ts from "./typescript.cjs";
import { looseProject, type Project } from "./tsconfig.js";

/** The files of one project that a command was asked about. */
export interface Sources {
  readonly project: Project;
  readonly program: ts.Program;
  readonly files: readonly ts.SourceFile[];
}

/** What the user pointed a command at. */
export interface Target {
  /** The file or folder whose sources are meant, with links followed. */
  readonly path: string;
  /** That folder, or the file's. */
  readonly folder: string;
  /** The tsconfig, where one was named. */
  readonly configPath?: string;
}

/** Tells what a path on the command line means: a folder, a source file or a tsconfig. */
export function resolveTarget(given: string): Target {
  const stats = statSync(given, { throwIfNoEntry: false });
  if (!stats) throw new UserError(`${given} does not exist. Name a folder, a TypeScript file or a tsconfig.`);
  const path = normalizePath(realPath(given));
  if (stats.isDirectory()) return { path, folder: path };
  const folder = dirname(path);
  if (/^tsconfig.*\.json$/.test(basename(path))) return { path: folder, folder, configPath: path };
  if (isOwnSource(path)) return { path, folder };
  throw new UserError(`${given} is not TypeScript source. Name a folder, a TypeScript file or a tsconfig.`);
}

/**
 * The user's own source files under a target, each once, with the program it belongs to. Programs are made one at a
 * time, so that a monorepo needs the memory of its largest project only. Ignored paths are not left out.
 * With `onFault`, a tsconfig that cannot be read does not stop the others.
 */
export function* sourcesOf(
  target: Target,
  loader: ProgramLoader,
  onFault?: (fault: UserError) => void,
): Generator<Sources> {
  const finder = new ProjectFinder();
  const projects = projectsOf(target, finder, onFault);
  const taken = new Set<string>();
  const wanted = (fileName: string): boolean =>
    isOwnSource(fileName) && isInside(target.path, fileName) && !taken.has(fileName);
  const attempt = <T>(find: () => T, otherwise: T): T => {
    try {
      return find();
    } catch (error) {
      if (!onFault || !(error instanceof UserError)) throw error;
      onFault(error);
      return otherwise;
    }
  };
  const take = (project: Project): Sources => {
    // A file that no project lists goes to the first that imports it.
    const belongs = (fileName: string): boolean => {
      const owner = finder.projectOf(fileName);
      return owner === undefined || owner === project || !projects.includes(owner);
    };
    const program = loader.load(project);
    const files = program
      .getSourceFiles()
      .filter(({ fileName }) => wanted(fileName) && attempt(() => belongs(fileName), false));
    for (const file of files) taken.add(file.fileName);
    return { project, program, files };
  };
  for (const project of projects) {
    if (projects.length === 1 || project.fileNames.some(wanted)) yield take(project);
  }
  if (target.path !== target.folder || target.configPath !== undefined) return;
  const loose = looseFilesUnder(target.folder, projects, wanted);
  const around = (fileName: string): Project | undefined =>
    attempt(() => finder.nearestProject(dirname(fileName)), undefined);
  for (const project of new Set(loose.map(around))) {
    yield take(
      looseProject(
        loose.filter((fileName) => around(fileName) === project),
        project,
      ),
    );
  }
}

/** The files in a folder that use Wirelock though no tsconfig lists them. What a tsconfig excludes is left out. */
export function looseFilesUnder(
  folder: string,
  projects: readonly Project[],
  wanted: (fileName: string) => boolean,
): string[] {
  const excluded = projects.flatMap((project) => project.excluded);
  return ts.sys
    .readDirectory(folder, [".ts", ".tsx", ".mts", ".cts"], excluded, ["**/*"])
    .filter((fileName) => wanted(fileName) && usesWirelock(readText(fileName) ?? ""));
}

function projectsOf(
  { path, folder, configPath }: Target,
  finder: ProjectFinder,
  onFault?: (fault: UserError) => void,
): Project[] {
  if (configPath !== undefined) return finder.withReferences(configPath);
  if (path !== folder) return [finder.projectOf(path) ?? looseProject([path], finder.nearestProject(folder))];
  const projects = finder.projectsUnder(folder, onFault);
  if (projects.length > 0) return projects;
  throw new UserError(
    `There is no tsconfig.json in ${folder}, above it or below it. Run "wirelock init" to make one, or name the project's folder.`,
  );
}
