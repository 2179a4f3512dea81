import type * as TS from "typescript";
import { entryOf } from "../../schema/memoize.js";
import type { Symbols } from "./symbols.js";

/**
 * The source text that a type was written with. The checker says what a type is; a hint adds what the checker
 * forgets: the order of union members and fields, and the aliases on the way. Equal hints are the same object.
 */
export interface Hint {
  readonly id: number;
  /** A type node, a declaration, or an expression that a type is computed from. */
  readonly node: TS.Node;
  readonly scope: Scope;
}

/** What each type parameter around a hint was given. */
export interface Scope {
  readonly id: number;
  readonly given: ReadonlyMap<TS.Symbol, Hint>;
}

/** A hint with its aliases, parentheses and type parameters resolved. */
export interface Followed {
  readonly hint: Hint;
  /** The aliases passed, outermost first. */
  readonly aliases: readonly TS.TypeAliasDeclaration[];
}

/** The symbol that a hint names, and its type arguments. */
export interface Reference {
  readonly symbol: TS.Symbol;
  readonly args: readonly Hint[];
}

const EMPTY_SCOPE: Scope = { id: 0, given: new Map() };

/** Aliases that lead back to themselves are a compile error, but occur in half-typed code. */
const MAX_ALIASES = 100;

/** Makes and follows the hints of one program. */
export class Hints {
  private nextId = 1;
  private readonly hints = new Map<Scope, Map<TS.Node, Hint>>();
  private readonly scopes = new Map<TS.Node, Map<string, Scope>>();
  private readonly followed = new Map<Hint, Followed>();
  private readonly references = new Map<Hint, Reference | undefined>();

  constructor(readonly symbols: Symbols) {}

  at(node: TS.Node, scope: Scope = EMPTY_SCOPE): Hint {
    let byNode = this.hints.get(scope);
    if (!byNode) this.hints.set(scope, (byNode = new Map<TS.Node, Hint>()));
    let hint = byNode.get(node);
    if (!hint) byNode.set(node, (hint = { id: this.nextId++, node, scope }));
    return hint;
  }

  follow(start: Hint): Followed {
    const known = this.followed.get(start);
    if (known) return known;
    const aliases: TS.TypeAliasDeclaration[] = [];
    const result = { hint: start, aliases };
    this.followed.set(start, result);
    for (let steps = 0; steps < MAX_ALIASES; steps++) {
      const next = this.step(result.hint, aliases);
      if (!next) break;
      result.hint = next;
    }
    return result;
  }

  /** Undefined for a hint that is no reference, or whose name leads nowhere. */
  referenceOf(hint: Hint): Reference | undefined {
    const { SyntaxKind } = this.symbols.ts;
    const { kind } = hint.node;
    const isReference =
      kind === SyntaxKind.TypeReference ||
      kind === SyntaxKind.ExpressionWithTypeArguments ||
      kind === SyntaxKind.ImportType;
    return isReference ? entryOf(this.references, hint, () => this.resolve(hint)) : undefined;
  }

  /** The scope inside a generic declaration that is given `args`. */
  scopeOf(declaration: TS.DeclarationWithTypeParameterChildren, args: readonly Hint[]): Scope {
    if (!declaration.typeParameters) return EMPTY_SCOPE;
    const byArguments = this.scopes.get(declaration) ?? new Map<string, Scope>();
    this.scopes.set(declaration, byArguments);
    const key = args.map((arg) => arg.id).join();
    const known = byArguments.get(key);
    if (known) return known;
    const given = new Map<TS.Symbol, Hint>();
    const scope = { id: this.nextId++, given };
    byArguments.set(key, scope);
    declaration.typeParameters.forEach((parameter, index) => {
      const symbol = this.symbols.of(parameter.name);
      const arg = args[index] ?? (parameter.default && this.argumentAt(parameter.default, scope));
      if (symbol && arg) given.set(symbol, arg);
    });
    return scope;
  }

  /** The hint for a collection's element, key or value. Where the type is computed, that is the hint as a whole. */
  argumentOf(hint: Hint | undefined, index: number, count: number): Hint | undefined {
    if (!hint) return undefined;
    const { ts } = this.symbols;
    const { node, scope } = hint;
    if (ts.isArrayTypeNode(node)) return this.at(node.elementType, scope);
    if (ts.isTupleTypeNode(node)) return node.elements[index] && this.at(node.elements[index], scope);
    const reference = this.referenceOf(hint);
    const isClassOrInterface = reference && !(reference.symbol.flags & ts.SymbolFlags.TypeAlias);
    return isClassOrInterface && reference.args.length === count ? reference.args[index] : hint;
  }

  /** The hint for the values of `Record<K, V>` or `{ [key in K]: V }`. */
  valuesOf(hint: Hint | undefined): Hint | undefined {
    if (!hint) return undefined;
    const { ts } = this.symbols;
    if (ts.isMappedTypeNode(hint.node) && hint.node.type) return this.at(hint.node.type, hint.scope);
    const reference = this.referenceOf(hint);
    const name = this.symbols.builtinName(reference?.symbol);
    if (name === "Record") return reference?.args[1];
    const wrapped = name === "Partial" || name === "Readonly" || name === "Required" ? reference?.args[0] : undefined;
    return wrapped ? this.valuesOf(this.follow(wrapped).hint) : hint;
  }

  /** The hint for the type of a field or constant: its annotation, or else its value. */
  contentOf({ node, scope }: Hint): Hint | undefined {
    const { ts } = this.symbols;
    if (ts.isMethodSignature(node) || ts.isMethodDeclaration(node)) return undefined;
    const { type, initializer } = node as { type?: TS.TypeNode; initializer?: TS.Expression };
    const content =
      type ??
      initializer ??
      (ts.isShorthandPropertyAssignment(node) ? node.name : undefined) ??
      (ts.isGetAccessor(node) ? this.symbols.returnedBy(node.body) : undefined);
    return content && this.at(content, scope);
  }

  private resolve(hint: Hint): Reference | undefined {
    const { ts } = this.symbols;
    const node = hint.node as TS.TypeReferenceNode | TS.ExpressionWithTypeArguments | TS.ImportTypeNode;
    const name = ts.isTypeReferenceNode(node)
      ? node.typeName
      : ts.isImportTypeNode(node)
        ? node.qualifier
        : node.expression;
    const symbol = name && this.symbols.of(name);
    return symbol && { symbol, args: (node.typeArguments ?? []).map((arg) => this.argumentAt(arg, hint.scope)) };
  }

  /** Passing a parameter on, or a type without parameters, gives the same hint each time round a recursive type. */
  private argumentAt(node: TS.TypeNode, scope: Scope): Hint {
    if (scope === EMPTY_SCOPE) return this.at(node);
    const given = this.givenFor(node, scope);
    const usesScope = (inner: TS.Node): boolean =>
      this.givenFor(inner, scope) !== undefined || (this.symbols.ts.forEachChild(inner, usesScope) ?? false);
    return given ?? this.at(node, usesScope(node) ? scope : EMPTY_SCOPE);
  }

  private givenFor(node: TS.Node, scope: Scope): Hint | undefined {
    const symbol = this.symbols.ts.isTypeReferenceNode(node) ? this.symbols.of(node.typeName) : undefined;
    return symbol && scope.given.get(symbol);
  }

  private step(hint: Hint, aliases: TS.TypeAliasDeclaration[]): Hint | undefined {
    const { ts } = this.symbols;
    const { node, scope } = hint;
    if (ts.isTypeAliasDeclaration(node)) aliases.push(node);
    if (
      ts.isTypeAliasDeclaration(node) ||
      ts.isParenthesizedTypeNode(node) ||
      ts.isNamedTupleMember(node) ||
      ts.isOptionalTypeNode(node) ||
      (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword) ||
      (ts.isAssertionExpression(node) && !ts.isConstTypeReference(node.type))
    ) {
      return this.at(node.type, scope);
    }
    if (ts.isIndexedAccessTypeNode(node)) return this.indexed(node, scope);
    const reference = this.referenceOf(hint);
    if (!reference) return undefined;
    const given = scope.given.get(reference.symbol);
    if (given) return given;
    const alias = reference.symbol.declarations?.find(ts.isTypeAliasDeclaration);
    const builtin = this.symbols.builtinName(reference.symbol);
    if (builtin === "NonNullable" || builtin === "NoInfer") return reference.args[0];
    return alias && builtin === undefined ? this.at(alias, this.scopeOf(alias, reference.args)) : undefined;
  }

  /** `Order["status"]` is written where `status` is. */
  private indexed(node: TS.IndexedAccessTypeNode, scope: Scope): Hint | undefined {
    const { ts, checker } = this.symbols;
    const key = checker.getTypeFromTypeNode(node.indexType);
    if (!key.isStringLiteral()) return undefined;
    const [declaration, other] =
      checker.getTypeFromTypeNode(node.objectType).getProperty(key.value)?.declarations ?? [];
    if (!declaration || other || this.symbols.isLibrary(declaration.getSourceFile())) return undefined;
    const owner = this.referenceOf(this.follow(this.at(node.objectType, scope)).hint);
    const { parent } = declaration;
    const isOwn =
      (ts.isInterfaceDeclaration(parent) || ts.isClassDeclaration(parent)) &&
      owner?.symbol.declarations?.includes(parent);
    const inner =
      isOwn && owner ? this.scopeOf(parent, owner.args) : this.follow(this.at(node.objectType, scope)).hint.scope;
    return this.contentOf(this.at(declaration, inner));
  }
}
