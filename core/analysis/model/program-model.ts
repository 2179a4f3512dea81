import type * as TS from "typescript";
import { ANONYMOUS_UNION } from "../../schema/print.js";
import { entryOf } from "../../schema/memoize.js";
import { resolve } from "../../schema/graph.js";
import type { Schema } from "../../schema/schema.js";
import { Evaluator } from "../builders/evaluator.js";
import type { Builders, Context } from "../derive/context.js";
import type { Derivation, Problem, TypeScript } from "../derive/derivation.js";
import { Deriver } from "../derive/deriver.js";
import { type Extension, Extensions } from "../derive/extensions.js";
import { Hints } from "../derive/hints.js";
import { PlainTypes } from "../derive/plain/plain-types.js";
import { schemaProblemsOf } from "../derive/schema-problems.js";
import { Symbols } from "../derive/symbols.js";
import { exportedName, locate } from "../derive/value-refs.js";
import { emitFile } from "../generate/emit-file.js";
import { generatedFileNameOf, isGeneratedText, sourceFileNamesOf } from "../generate/generated-file.js";
import { type Candidate, candidatesIn } from "./definitions.js";
import type { GeneratedFile, TypeDeclaration, WireDefinition, WireModel } from "./wire-model.js";

const NO_SCHEMA: Schema = { kind: "generic", classes: [] };

const models = new WeakMap<TS.Program, WireModel>();

/** The model of a program. It costs nothing until it is asked something. */
export function wireModelOf(ts: TypeScript, program: TS.Program): WireModel {
  let model = models.get(program);
  if (!model) models.set(program, (model = new ProgramModel(new Symbols(ts, program))));
  return model;
}

class ProgramModel implements WireModel {
  private readonly byFile = new Map<TS.SourceFile, readonly WireDefinition[]>();
  private readonly derived = new Map<TS.Node, Derivation>();
  /** Plain types have none. */
  private readonly recipes = new Map<TS.Node, Deriver["recipes"]>();
  private readonly evaluated = new Map<TS.Node, Derivation | undefined>();
  private readonly generated = new Map<TS.SourceFile, GeneratedFile>();
  private readonly types = new Map<Candidate, WireDefinition>();
  private shared: Context | undefined;
  private plain: PlainTypes | undefined;

  constructor(private readonly symbols: Symbols) {}

  definitionsIn(file: TS.SourceFile): readonly WireDefinition[] {
    const candidates = candidatesIn(this.symbols.ts, file);
    if (candidates.length === 0) return [];
    return entryOf(this.byFile, file, () => candidates.flatMap((candidate) => this.define(candidate) ?? []));
  }

  definitions(): readonly WireDefinition[] {
    const { symbols } = this;
    return symbols.program
      .getSourceFiles()
      .flatMap((file) => (symbols.isLibrary(file) ? [] : this.definitionsIn(file)));
  }

  definitionOf(reference: TS.Node): WireDefinition | undefined {
    for (const declaration of this.symbols.of(reference)?.declarations ?? []) {
      const own = this.definitionsIn(declaration.getSourceFile()).find((found) => found.declaration === declaration);
      const definition = own ?? this.generatedFrom(declaration);
      if (definition) return definition;
    }
    return undefined;
  }

  deriveDeclaration(declaration: TypeDeclaration): Derivation {
    return entryOf(this.derived, declaration, () => {
      const plain = declaration.name && (this.plain ??= new PlainTypes(this.context)).derive(declaration.name);
      if (plain) return plain;
      const deriver = new Deriver(this.context);
      this.recipes.set(declaration, deriver.recipes);
      return this.run(deriver, declaration);
    });
  }

  deriveType(type: TS.Type, at: TS.Node): Derivation {
    const hint = this.symbols.ts.isTypeNode(at) ? this.context.hints.at(at) : undefined;
    return new Deriver(this.context).run(type, hint, { node: at, name: "Value" });
  }

  evaluateInfo(expression: TS.Expression): Derivation | undefined {
    return entryOf(this.evaluated, expression, () => {
      const evaluator = this.evaluator();
      const schema = evaluator.info(expression);
      if (!schema) return undefined;
      const used = [...evaluator.derivations];
      const whole = used.find((derivation) => derivation.schema === schema);
      if (whole) return whole;
      const origins = new Map([evaluator, ...used].flatMap((source) => [...source.origins]));
      const reason = "It is built from a wire type that does not derive.";
      const problems: Problem[] = used.some((derivation) => derivation.problems.length > 0)
        ? [{ kind: "unresolved", path: "", reason, remedy: "Mend that type first.", node: expression }]
        : schemaProblemsOf(this.symbols, schema, origins, expression);
      return { schema, origins, problems };
    });
  }

  wirelockNameOf(reference: TS.Node | TS.Symbol): string | undefined {
    const { symbols } = this;
    return symbols.wirelockName("kind" in reference ? symbols.of(reference) : symbols.target(reference));
  }

  extensions(): readonly Extension[] {
    return this.context.extensions.all;
  }

  generatedFileFor(file: TS.SourceFile): GeneratedFile | undefined {
    const types = this.typesIn(file);
    if (types.length === 0) return undefined;
    return entryOf(this.generated, file, () => {
      const fileName = generatedFileNameOf(file.fileName);
      if (types.some(({ derivation }) => derivation.problems.length > 0)) return { fileName, text: undefined };
      // Types that they share must be built once. That is so already for a type on its own, and among plain ones.
      const recipes = types.flatMap(({ declaration }) => this.recipes.get(declaration) ?? []);
      const deriver = types.length > 1 && recipes.length > 0 ? new Deriver(this.context) : undefined;
      const roots = types.map(({ declaration, infoName, derivation }) => ({
        infoName,
        type: locate(this.symbols, declaration, () => [])!,
        schema: (deriver ? this.run(deriver, declaration as TypeDeclaration) : derivation).schema,
      }));
      return { fileName, text: emitFile(this.symbols, file, roots, deriver?.recipes ?? recipes[0] ?? new Map()) };
    });
  }

  private get context(): Context {
    if (!this.shared) {
      const hints = new Hints(this.symbols);
      const builders: Builders = {
        applyFactory: (factory, args) => this.evaluator().factory(factory, args),
        migrationOf: (expression) => {
          const evaluator = this.evaluator();
          const migration = evaluator.migration(expression);
          return migration && { migration, eagerImports: evaluator.eagerImports };
        },
      };
      this.shared = { symbols: this.symbols, hints, extensions: new Extensions(hints), builders };
    }
    return this.shared;
  }

  private evaluator(): Evaluator {
    return new Evaluator(this.symbols, (declaration) => this.generatedFrom(declaration)?.derivation);
  }

  private run(deriver: Deriver, declaration: TypeDeclaration): Derivation {
    const node = declaration.name ?? declaration;
    const type = this.symbols.checker.getTypeAtLocation(node);
    return deriver.run(type, this.context.hints.at(declaration), { node, name: declaration.name?.text ?? "Value" });
  }

  /** Kept apart from the builders, whose evaluation may lead back here. */
  private typesIn(file: TS.SourceFile): WireDefinition[] {
    const { ts } = this.symbols;
    const tagged = candidatesIn(ts, file).filter(({ declaration }) => !ts.isVariableDeclaration(declaration));
    return tagged.map((candidate) => this.defineType(candidate));
  }

  /** The wire type behind a constant of a generated file. The file's own text may be stale, so it is not read. */
  private generatedFrom(declaration: TS.Node): WireDefinition | undefined {
    const { ts, program } = this.symbols;
    const file = declaration.getSourceFile();
    const sources = sourceFileNamesOf(file.fileName).flatMap((name) => program.getSourceFile(name) ?? []);
    if (!sources[0] || !ts.isVariableDeclaration(declaration) || !isGeneratedText(file.text)) return undefined;
    return this.typesIn(sources[0]).find(({ infoName }) => infoName === declaration.name.getText());
  }

  private define(candidate: Candidate): WireDefinition | undefined {
    const { declaration } = candidate;
    const isConstant = this.symbols.ts.isVariableDeclaration(declaration);
    return isConstant ? this.defineBuilder(candidate, declaration) : this.defineType(candidate);
  }

  private defineType(candidate: Candidate): WireDefinition {
    return entryOf(this.types, candidate, () => {
      const { nameNode } = candidate;
      const declaration = candidate.declaration as TypeDeclaration;
      let derivation: Derivation | undefined;
      const derive = (): Derivation => {
        // A factory or migration may use the info of the very type that it serves.
        derivation = { schema: NO_SCHEMA, origins: new Map(), problems: [this.circular(nameNode)] };
        const derived = this.deriveDeclaration(declaration);
        const own = candidate.problem ?? this.unusable(declaration, nameNode, derived);
        return own ? { ...derived, problems: [own, ...derived.problems] } : derived;
      };
      return {
        kind: "type",
        name: candidate.name ?? nameNode.text,
        infoName: `${nameNode.text}Info`,
        declaration,
        nameNode,
        get derivation(): Derivation {
          return derivation ?? (derivation = derive());
        },
      };
    });
  }

  private circular(node: TS.Node): Problem {
    return {
      kind: "unsupported",
      path: "",
      reason: "It is built from its own information.",
      remedy: "Use Types.lazy.",
      node,
    };
  }

  /** Why the generated file could not name the type. */
  private unusable(declaration: TypeDeclaration, node: TS.Identifier, derived: Derivation): Problem | undefined {
    if (!locate(this.symbols, declaration, () => [])) {
      if (derived.problems.some(({ kind, path }) => kind === "not-exported" && path === "")) return undefined;
      const reason = "It is not exported, so the generated file cannot name it.";
      return { kind: "not-exported", path: "", reason, remedy: `Add "export" before it.`, node };
    }
    if (!("typeParameters" in declaration && declaration.typeParameters) || derived.problems.length > 0)
      return undefined;
    const reason = "A generic type has no one serializer.";
    return { kind: "generic-fallback", path: "", reason, remedy: "Tag a concrete instance of it instead.", node };
  }

  private defineBuilder(candidate: Candidate, declaration: TS.VariableDeclaration): WireDefinition | undefined {
    const { nameNode, tagged, problem } = candidate;
    const evaluated = declaration.initializer && this.evaluateInfo(declaration.initializer);
    const ownName = evaluated && this.builderName(evaluated, declaration);
    if (!tagged && !(evaluated && (ownName !== undefined || this.isExported(nameNode)))) return undefined;
    const reason = "It is not a constant expression of Types calls, so the lock cannot record it.";
    const remedy = "Build it from literals, constants and one-line functions, or remove the @wire tag.";
    const derivation: Derivation = evaluated ?? {
      schema: NO_SCHEMA,
      origins: new Map(),
      problems: [{ kind: "unsupported", path: "", reason, remedy, node: nameNode }],
    };
    return {
      kind: "builder",
      name: candidate.name ?? ownName ?? nameNode.text,
      infoName: nameNode.text,
      declaration,
      nameNode,
      derivation: problem ? { ...derivation, problems: [problem, ...derivation.problems] } : derivation,
    };
  }

  /** The name given to the builder call that the constant itself holds, not to one that it refers to. */
  private builderName({ schema, origins }: Derivation, declaration: TS.Node): string | undefined {
    const root = resolve(schema);
    const isOwn = this.symbols.ts.findAncestor(origins.get(root)?.node, (node) => node === declaration) !== undefined;
    const isNamed = root.kind === "row" || (root.kind === "record" && root.form !== "tuple") || root.kind === "union";
    return isOwn && isNamed && root.name !== ANONYMOUS_UNION ? root.name : undefined;
  }

  private isExported(name: TS.Identifier): boolean {
    const symbol = this.symbols.of(name);
    return symbol !== undefined && exportedName(this.symbols, name.getSourceFile(), symbol) !== undefined;
  }
}
