import type * as TS from "typescript";
import { entryOf } from "../../../schema/memoize.js";
import { resolvedFileOf } from "../resolved-file.js";
import type { Symbols } from "../symbols.js";

/** Finds the types that names stand for at the top level of files, with less work than the checker does for a node. */
export class TypeNames {
  private readonly byFile = new Map<TS.SourceFile, Map<string, TS.Symbol | undefined>>();
  private readonly meaning: TS.SymbolFlags;

  constructor(private readonly symbols: Symbols) {
    this.meaning = symbols.ts.SymbolFlags.Type | symbols.ts.SymbolFlags.Alias;
  }

  /** What a name in `file` leads to, through imports and re-exports. */
  find(node: TS.Node, file: TS.SourceFile): TS.Symbol | undefined {
    if (node.kind !== this.symbols.kinds.Identifier) return this.symbols.of(node);
    const name = (node as TS.Identifier).text;
    let names = this.byFile.get(file);
    if (!names) this.byFile.set(file, (names = new Map<string, TS.Symbol | undefined>()));
    return entryOf(names, name, () => {
      const symbol = this.symbols.checker.resolveName(name, file, this.meaning, false);
      return symbol && this.symbols.target(this.imported(symbol, file) ?? symbol);
    });
  }

  /** The export behind `import { Name }`. The checker would look for every kind of error on the way to it. */
  private imported(symbol: TS.Symbol, file: TS.SourceFile): TS.Symbol | undefined {
    const { ts, program, checker } = this.symbols;
    const declaration = symbol.declarations?.length === 1 ? symbol.declarations[0]! : undefined;
    if (!declaration || !ts.isImportSpecifier(declaration)) return undefined;
    const specifier = declaration.parent.parent.parent.moduleSpecifier as TS.StringLiteral;
    const exporter = resolvedFileOf(program, specifier, file);
    // `declare module "name"` comes before the file that a package's name leads to.
    if (!exporter || !(specifier.text.startsWith(".") || this.symbols.isWirelock(exporter))) return undefined;
    const module = checker.getSymbolAtLocation(exporter);
    return module && checker.tryGetMemberInModuleExports((declaration.propertyName ?? declaration.name).text, module);
  }
}
