import type * as TS from "typescript";
import { entryOf } from "../../schema/memoize.js";
import type { TypeScript } from "./derivation.js";

const ownFiles = new WeakMap<TS.SourceFile, boolean>();

/** Follows names to what they declare, and tells whose code that is. */
export class Symbols {
  readonly checker: TS.TypeChecker;
  /** The compiler's exports are getters, which cost a call each time. */
  readonly kinds: typeof TS.SyntaxKind;
  private readonly resolved = new Map<TS.Node, TS.Symbol | undefined>();
  private readonly standard = new Map<TS.SourceFile, boolean>();
  private readonly libraries = new Map<TS.SourceFile, boolean>();

  constructor(
    readonly ts: TypeScript,
    readonly program: TS.Program,
  ) {
    this.checker = program.getTypeChecker();
    this.kinds = ts.SyntaxKind;
  }

  /** What a name leads to, through imports and re-exports. */
  of(reference: TS.Node): TS.Symbol | undefined {
    const { ts, checker } = this;
    return entryOf(this.resolved, reference, () => {
      const shorthand = ts.isShorthandPropertyAssignment(reference.parent) ? reference.parent : undefined;
      return this.target(
        shorthand ? checker.getShorthandAssignmentValueSymbol(shorthand) : checker.getSymbolAtLocation(reference),
      );
    });
  }

  /** What a dotted name in a comment leads to, as if it stood in the code at `scope`. */
  named(path: readonly string[], scope: TS.Node): TS.Symbol | undefined {
    const { ts, checker } = this;
    const [first = "", ...rest] = path;
    let symbol = this.target(checker.resolveName(first, scope, ts.SymbolFlags.Value | ts.SymbolFlags.Alias, false));
    for (const name of rest) symbol = symbol && this.target(checker.getTypeOfSymbol(symbol).getProperty(name));
    return symbol;
  }

  /** The symbol itself, or what it imports. */
  target(symbol: TS.Symbol | undefined): TS.Symbol | undefined {
    return symbol && symbol.flags & this.ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  /** The declaration of a `const` with a plain name. */
  constantOf(symbol: TS.Symbol | undefined): TS.VariableDeclaration | undefined {
    const { ts } = this;
    const declaration = symbol?.valueDeclaration;
    if (!declaration || !ts.isVariableDeclaration(declaration)) return undefined;
    return declaration.parent.flags & ts.NodeFlags.Const ? declaration : undefined;
  }

  /** An expression without the parentheses and type assertions around it. */
  bare(expression: TS.Expression): TS.Expression {
    const { ts } = this;
    let inner = expression;
    while (
      ts.isParenthesizedExpression(inner) ||
      ts.isAssertionExpression(inner) ||
      ts.isSatisfiesExpression(inner) ||
      ts.isNonNullExpression(inner)
    ) {
      inner = inner.expression;
    }
    return inner;
  }

  /** What a function returns, where its body is an expression or ends in its only `return`. */
  returnedBy(body: TS.ConciseBody | undefined): TS.Expression | undefined {
    const { ts } = this;
    if (!body || !ts.isBlock(body)) return body;
    const last = body.statements.at(-1);
    const straight = body.statements.slice(0, -1).every(ts.isVariableStatement);
    return last && straight && ts.isReturnStatement(last) ? last.expression : undefined;
  }

  /** The symbol's name, if this package declares it. */
  wirelockName(symbol: TS.Symbol | undefined): string | undefined {
    const file = symbol?.declarations?.[0]?.getSourceFile();
    return file && this.isWirelock(file) ? symbol?.name : undefined;
  }

  /** The symbol's name, if the language declares it. */
  builtinName(symbol: TS.Symbol | undefined): string | undefined {
    const isBuiltin = symbol?.declarations?.some((node) => this.isStandard(node.getSourceFile()));
    return isBuiltin ? symbol?.name : undefined;
  }

  /** Whether the file comes with the language or an installed package, so that the user cannot edit it. */
  isLibrary(file: TS.SourceFile): boolean {
    return entryOf(
      this.libraries,
      file,
      () =>
        this.isStandard(file) ||
        (file.isDeclarationFile && this.program.isSourceFileFromExternalLibrary(file)) ||
        file.fileName.includes("/node_modules/") ||
        this.isWirelock(file),
    );
  }

  /** The compiler works this out from its options each time that it is asked. */
  private isStandard(file: TS.SourceFile): boolean {
    return file.isDeclarationFile && entryOf(this.standard, file, () => this.program.isSourceFileDefaultLibrary(file));
  }

  /** Goes by the package's layout, because a linked or renamed copy has no telling folder name. */
  isWirelock(file: TS.SourceFile): boolean {
    let own = ownFiles.get(file);
    if (own === undefined) {
      const root = file.fileName.slice(0, file.fileName.lastIndexOf("/core/") + 1);
      const model = `${root}core/schema/schema${file.isDeclarationFile ? ".d.ts" : ".ts"}`;
      own = root !== "" && (this.program.getSourceFile(model)?.text.includes("SCALAR_TYPES") ?? false);
      ownFiles.set(file, own);
    }
    return own;
  }
}
