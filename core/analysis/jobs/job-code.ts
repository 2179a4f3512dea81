import type * as TS from "typescript";
import { entryOf } from "../../schema/memoize.js";
import { withImporters } from "../analyzer/importers.js";
import { type Call, callsIn, callsWithin } from "../analyzer/syntax.js";
import type { TypeScript } from "../derive/derivation.js";
import { type ApiCall, apiCallAt } from "./stream-calls.js";
import { type Site, Tracer } from "./tracer.js";

/** The most calls followed from one file into the functions that it uses. */
const MAX_FOLLOWED_CALLS = 20_000;

const NO_CALLS: readonly ApiCall[] = [];

const instances = new WeakMap<TS.Program, JobCode>();

/** The code of one program that builds jobs. A program or file that cannot reach the stream API costs next to nothing. */
export class JobCode {
  readonly tracer: Tracer;
  readonly #calls = new Map<TS.SourceFile, readonly ApiCall[]>();
  readonly #reaches = new Map<TS.Node, boolean>();
  #files: ReadonlySet<TS.SourceFile> | undefined;

  private constructor(ts: TypeScript, program: TS.Program) {
    this.tracer = new Tracer(ts, program);
  }

  static of(ts: TypeScript, program: TS.Program): JobCode {
    let code = instances.get(program);
    if (!code) instances.set(program, (code = new JobCode(ts, program)));
    return code;
  }

  /** Whether a file imports the stream API, directly or not. */
  includes(file: TS.SourceFile): boolean {
    return (this.#files ??= this.#findFiles()).has(file);
  }

  /** The files whose code may use what `file` makes: itself, and its importers. */
  usersOf(file: TS.SourceFile): TS.SourceFile[] {
    return [...withImporters(this.tracer.ts, this.tracer.program, [file])].filter((user) => this.includes(user));
  }

  /** A file's own calls of the stream API, and once more, with their frames, those of the functions that it calls. */
  callsFrom(file: TS.SourceFile): readonly ApiCall[] {
    if (!this.includes(file)) return NO_CALLS;
    return entryOf(this.#calls, file, () =>
      this.#follow(callsIn(this.tracer.ts, file).map((node) => ({ node, frame: undefined }))),
    );
  }

  /** The calls of the stream API in some functions, objects or classes, and in the functions that they call. */
  callsInside(code: readonly Site[]): ApiCall[] {
    return this.#follow(
      code.flatMap(({ node, frame }) => callsWithin(this.tracer.ts, node).map((call) => ({ node: call, frame }))),
    );
  }

  /** The functions, object literals and classes that an argument may stand for; a class comes with its base classes. */
  codeOf(argument: Site): Site[] {
    const { tracer } = this;
    const { ts } = tracer;
    // Following type information to its builders would have the compiler check them all, and find no function.
    const type = tracer.symbols.checker.getTypeAtLocation(argument.node);
    if (tracer.symbols.wirelockName(type.getSymbol()) === "TypeInformation") return [];
    const found = new Map<TS.Node, Site>();
    const pending = tracer.origins(argument);
    for (const { node, frame } of pending) {
      if (found.has(node)) continue;
      if (ts.isNewExpression(node)) {
        pending.push(...tracer.enter({ node, frame }).map((inner) => ({ node: inner.callee, frame: inner })));
      }
      if (!ts.isFunctionLike(node) && !ts.isClassLike(node) && !ts.isObjectLiteralExpression(node)) continue;
      found.set(node, { node, frame });
      for (const part of partsOf(ts, node)) pending.push(...tracer.origins({ node: part, frame }));
    }
    return [...found.values()];
  }

  #findFiles(): Set<TS.SourceFile> {
    const { ts, program, symbols } = this.tracer;
    const isApi = (file: TS.SourceFile): boolean => file.fileName.includes("/core/stream/") && symbols.isWirelock(file);
    const importers = withImporters(ts, program, program.getSourceFiles().filter(isApi));
    return new Set([...importers].filter((file) => !file.isDeclarationFile && !symbols.isLibrary(file)));
  }

  #follow(pending: Site<Call>[]): ApiCall[] {
    const { tracer } = this;
    const limit = pending.length + MAX_FOLLOWED_CALLS;
    const found: ApiCall[] = [];
    for (const site of pending) {
      const call = apiCallAt(tracer, site);
      if (call?.isAboutJobs) found.push(call);
      for (const frame of call || pending.length > limit ? [] : tracer.enter(site)) {
        if (!this.#reachesApi(frame.callee)) continue;
        for (const node of callsWithin(tracer.ts, frame.callee)) pending.push({ node, frame });
      }
    }
    return found;
  }

  /** Whether a function calls the stream API, itself or through others. Most do not, and need not be followed. */
  #reachesApi(start: TS.Node): boolean {
    const { tracer } = this;
    const met = new Set([start]);
    for (const fn of met) {
      const known = this.#reaches.get(fn) ?? (this.includes(fn.getSourceFile()) ? undefined : false);
      if (known === false) continue;
      const calls = callsWithin(tracer.ts, fn).map((node) => ({ node, frame: undefined }));
      if (known || calls.some((site) => apiCallAt(tracer, site)?.isAboutJobs)) {
        this.#reaches.set(start, true);
        return true;
      }
      for (const { callee } of calls.flatMap((site) => tracer.enter(site))) met.add(callee);
    }
    for (const fn of met) this.#reaches.set(fn, false);
    return false;
  }
}

/** What an object or class takes from elsewhere: a base class, spread objects, and functions that it names. */
function partsOf(ts: TypeScript, node: TS.Node): TS.Node[] {
  if (ts.isClassLike(node)) {
    const bases = node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
    return bases?.types.map(({ expression }) => expression) ?? [];
  }
  if (!ts.isObjectLiteralExpression(node)) return [];
  return node.properties.flatMap((property): TS.Node[] => {
    if (ts.isSpreadAssignment(property)) return [property.expression];
    const isInline =
      ts.isMethodDeclaration(property) ||
      (ts.isPropertyAssignment(property) && ts.isFunctionLike(property.initializer));
    return isInline ? [] : [property];
  });
}
