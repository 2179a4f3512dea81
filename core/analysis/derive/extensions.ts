import type * as TS from "typescript";
import { tagsOf } from "./doc-tags.js";
import type { Hint, Hints } from "./hints.js";
import { compareText } from "./mentions.js";
import { keyOf, partsOf, typeArgumentsOf } from "./parts.js";
import { exportedName } from "./value-refs.js";

/** Something exported that takes over a type: derivation finds it by that type. */
export interface Extension {
  readonly kind: "mapper" | "serializer" | "factory" | "singleton";
  /** Its declared name, which is also its name in schemas. */
  readonly name: string;
  readonly declaration: TS.VariableDeclaration | TS.ClassDeclaration | TS.PropertyDeclaration;
  /** `A` of `TypeMapper<A, B>`, `T` of `TypeSerializer<T>` and `TypeInfoFactory<T>`, or a singleton's own type. */
  readonly handles: TS.Type;
  /** `B` of `TypeMapper<A, B>`. */
  readonly stores?: TS.Type;
  /** The type arguments as written. */
  readonly written: readonly Hint[];
}

const KINDS = new Map<string | undefined, Extension["kind"]>([
  ["TypeMapper", "mapper"],
  ["TypeSerializer", "serializer"],
  ["TypeInfoFactory", "factory"],
]);

const TELLTALE = /TypeMapper|contramap|TypeSerializer|TypeInfoFactory|@singleton/;
const telltales = new WeakMap<TS.SourceFile, boolean>();

/** The extensions of one program, by the type they take over. */
export class Extensions {
  readonly all: readonly Extension[];
  private readonly byKey = new Map<string | TS.Symbol, Extension[]>();

  constructor(private readonly hints: Hints) {
    const { program } = hints.symbols;
    const found = program.getSourceFiles().flatMap((file) => (this.mayHaveAny(file) ? this.declaredIn(file) : []));
    this.all = found
      .filter((extension) => !this.hasInstance(extension, found))
      .sort((a, b) => compareText(a.name, b.name));
    const isForeign = ({ declaration }: Extension): boolean => hints.symbols.isLibrary(declaration.getSourceFile());
    for (const extension of this.all) {
      // Installing a package must not change how dates are stored, nor clash with the project's own choice.
      if (isForeign(extension) && hints.symbols.builtinName(extension.handles.symbol) !== undefined) continue;
      const key = this.keyFor(extension);
      if (!key) continue;
      const rivals = [...(this.byKey.get(key) ?? []), extension];
      this.byKey.set(key, rivals.every(isForeign) ? rivals : rivals.filter((rival) => !isForeign(rival)));
    }
  }

  /** Whether there is a type for which `for` has a candidate. */
  get takeOverAny(): boolean {
    return this.byKey.size > 0;
  }

  /** The candidates for a type, given as its parts and the aliases it was written through. */
  for(parts: readonly TS.Type[], aliases: readonly TS.TypeAliasDeclaration[]): readonly Extension[] {
    if (this.byKey.size === 0) return [];
    const key = keyOf(parts);
    const byAlias = aliases
      .flatMap((alias) => this.byKey.get(this.hints.symbols.of(alias.name) ?? "") ?? [])
      .filter(({ handles }) => keyOf(partsOf(handles)) === key);
    if (byAlias.length > 0) return byAlias;
    const generic =
      parts.length === 1
        ? (this.byKey.get(parts[0]?.aliasSymbol ?? "") ?? this.byKey.get(parts[0]?.symbol ?? ""))
        : undefined;
    return this.byKey.get(key) ?? generic?.filter(({ kind }) => kind === "factory") ?? [];
  }

  /**
   * A factory goes by its generic type. A mapper of `type Cents = number` goes by the alias, or it would take over
   * every number; one of plain `number` is only ever used by name.
   */
  private keyFor({ kind, handles, written }: Extension): string | TS.Symbol | undefined {
    const { symbols } = this.hints;
    const { TypeFlags } = symbols.ts;
    if (kind === "factory") return handles.aliasSymbol ?? handles.symbol;
    const { String, Number, Boolean, BigInt, Any, Unknown, NonPrimitive } = TypeFlags;
    const isCommon = handles.flags & (String | Number | Boolean | BigInt | Any | Unknown | NonPrimitive);
    if (!isCommon && symbols.wirelockName(handles.aliasSymbol) === undefined) return keyOf(partsOf(handles));
    const [alias] = written[0] ? this.hints.follow(written[0]).aliases : [];
    return alias && !symbols.isLibrary(alias.getSourceFile()) ? symbols.of(alias.name) : undefined;
  }

  private mayHaveAny(file: TS.SourceFile): boolean {
    const { symbols } = this.hints;
    let mentions = telltales.get(file);
    if (mentions === undefined) {
      const isPlatform = symbols.program.isSourceFileDefaultLibrary(file) || file.fileName.includes("/@types/node/");
      mentions = !isPlatform && TELLTALE.test(file.text) && !symbols.isWirelock(file);
      telltales.set(file, mentions);
    }
    return mentions;
  }

  private declaredIn(file: TS.SourceFile): Extension[] {
    const { symbols } = this.hints;
    const { ts } = symbols;
    // Other tools have a `@singleton` tag too.
    const readsTags = !symbols.isLibrary(file);
    return file.statements.flatMap((statement) => {
      if (ts.isClassDeclaration(statement)) {
        const statics = statement.members.filter(ts.isPropertyDeclaration);
        const tagged = statics.filter((member) => readsTags && tagsOf(member, "singleton").length > 0);
        return [...this.fromClass(statement), ...tagged.map((member) => this.singleton(member, statement))];
      }
      if (!ts.isVariableStatement(statement)) return [];
      const isSingleton = readsTags && tagsOf(statement, "singleton").length > 0;
      const declarations = statement.declarationList.declarations.filter(({ name }) => ts.isIdentifier(name));
      return declarations.flatMap((node) => (isSingleton ? [this.singleton(node)] : this.fromConstant(node)));
    });
  }

  private singleton(
    declaration: TS.VariableDeclaration | TS.PropertyDeclaration,
    owner?: TS.ClassDeclaration,
  ): Extension {
    const name = [owner?.name?.text, declaration.name.getText()].filter((part) => part !== undefined).join(".");
    const handles = this.hints.symbols.checker.getTypeAtLocation(declaration.name);
    return { kind: "singleton", name, declaration, handles, written: [] };
  }

  private fromConstant(declaration: TS.VariableDeclaration): Extension[] {
    const { symbols } = this.hints;
    const { ts, checker } = symbols;
    const { initializer } = declaration;
    if (!this.isExported(declaration)) return [];
    const asserted = initializer && (ts.isSatisfiesExpression(initializer) || ts.isAsExpression(initializer));
    const node = declaration.type ?? (asserted ? initializer.type : undefined);
    if (node) return this.fromType(declaration, checker.getTypeFromTypeNode(node), node);
    const isMade = initializer && ts.isCallExpression(initializer);
    return isMade ? this.fromType(declaration, checker.getTypeAtLocation(declaration.name)) : [];
  }

  private fromClass(declaration: TS.ClassDeclaration): Extension[] {
    const { ts, checker } = this.hints.symbols;
    const clause = declaration.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ImplementsKeyword);
    if (!clause || declaration.typeParameters || !this.isExported(declaration)) return [];
    if (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Abstract) return [];
    const parameters = declaration.members.find(ts.isConstructorDeclaration)?.parameters ?? [];
    if (parameters.some((parameter) => !checker.isOptionalParameter(parameter))) return [];
    return clause.types.flatMap((node) => this.fromType(declaration, checker.getTypeAtLocation(node), node));
  }

  private fromType(
    declaration: TS.VariableDeclaration | TS.ClassDeclaration,
    type: TS.Type,
    node?: TS.TypeNode,
  ): Extension[] {
    const { hints } = this;
    const { symbols } = hints;
    const aliased = KINDS.get(symbols.wirelockName(type.aliasSymbol));
    const kind = aliased ?? KINDS.get(symbols.wirelockName(type.symbol));
    const [handles, stores] = aliased ? (type.aliasTypeArguments ?? []) : typeArgumentsOf(symbols, type);
    if (!kind || !handles || !declaration.name) return [];
    const written = (node && hints.referenceOf(hints.follow(hints.at(node)).hint)?.args) ?? [];
    return [{ kind, name: declaration.name.getText(), declaration, handles, written, ...(stores && { stores }) }];
  }

  private isExported(declaration: TS.NamedDeclaration): boolean {
    const { symbols } = this.hints;
    const symbol = declaration.name && symbols.of(declaration.name);
    return symbol !== undefined && exportedName(symbols, declaration.getSourceFile(), symbol) !== undefined;
  }

  /** A class and an exported instance of it are one candidate, not two. */
  private hasInstance({ declaration, kind }: Extension, all: readonly Extension[]): boolean {
    const { symbols } = this.hints;
    const { ts } = symbols;
    if (!ts.isClassDeclaration(declaration)) return false;
    return all.some((other) => {
      const value = ts.isVariableDeclaration(other.declaration) ? other.declaration.initializer : undefined;
      const made = value && symbols.bare(value);
      return (
        other.kind === kind &&
        made &&
        ts.isNewExpression(made) &&
        symbols.of(made.expression)?.valueDeclaration === declaration
      );
    });
  }
}
