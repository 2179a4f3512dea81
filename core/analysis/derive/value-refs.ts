import type * as TS from "typescript";
import type { Schema } from "../../schema/schema.js";
import type { Symbols } from "./symbols.js";

/** How a generated file reaches something that the user's code declares. */
export interface ValueRef {
  /** A file of the project, or a package's specifier. */
  readonly module: TS.SourceFile | string;
  readonly exported: string;
  /** The name it is declared with, which differs for a default export. */
  readonly local: string;
  /** Further names after the import, for what stands in a namespace or a class. */
  readonly members: readonly string[];
  /** Set for a class whose instance is wanted. */
  readonly construct?: true;
}

/** What a generated file needs, beyond a schema node, to build its serializer. */
export type Recipe =
  /** The class, singleton, mapper, serializer or ordering that the node names. */
  | { readonly kind: "value"; readonly value: ValueRef }
  | { readonly kind: "factory"; readonly factory: ValueRef; readonly args: readonly Schema[] }
  /** For each of a `ref` node's migrations, the function or the whole `Migration` that the user exports, if any. */
  | { readonly kind: "migrations"; readonly sources: readonly (MigrationSource | undefined)[] };

/** Something exported that `@migrate` names. */
export interface MigrationSource {
  readonly kind: "function" | "migration";
  readonly value: ValueRef;
}

/**
 * How to import a declaration; undefined where it is not exported. What a package declares is imported as one of the
 * `users` imports it, since only that specifier is known to work.
 */
export function locate(
  symbols: Symbols,
  declaration: TS.NamedDeclaration,
  users: () => Iterable<TS.SourceFile>,
): ValueRef | undefined {
  const { ts, program } = symbols;
  const symbol = declaration.name && symbols.of(declaration.name);
  if (!symbol || !declaration.name) return undefined;
  const local = ts.isIdentifier(declaration.name) ? declaration.name.text : declaration.name.getText();
  const owner = ownerOf(symbols, declaration);
  if (owner) {
    const flags = ts.getCombinedModifierFlags(declaration);
    const isOpen = ts.isModuleDeclaration(owner)
      ? flags & ts.ModifierFlags.Export || owner.getSourceFile().isDeclarationFile
      : !(flags & ts.ModifierFlags.NonPublicAccessibilityModifier);
    const outer = isOpen ? locate(symbols, owner, users) : undefined;
    return outer && { ...outer, members: [...outer.members, local] };
  }
  const file = declaration.getSourceFile();
  if (file.isDeclarationFile || program.isSourceFileFromExternalLibrary(file) || isReferenced(symbols, file)) {
    for (const user of users()) {
      for (const specifier of packageImportsOf(symbols, user)) {
        const exported = exportedName(symbols, specifier, symbol);
        if (exported !== undefined) return { module: specifier.text, exported, local, members: [] };
      }
    }
  }
  if (symbols.isLibrary(file)) return undefined;
  const modifiers = ts.getCombinedModifierFlags(declaration);
  const isMarked = modifiers & ts.ModifierFlags.Export && !(modifiers & ts.ModifierFlags.Default);
  const exported = isMarked && declaration.parent === file ? symbol.name : exportedName(symbols, file, symbol);
  return exported === undefined ? undefined : { module: file, exported, local, members: [] };
}

/** The name under which a module, given as its file or a specifier, exports a symbol. */
export function exportedName(symbols: Symbols, module: TS.Node, symbol: TS.Symbol): string | undefined {
  const { ts, checker } = symbols;
  const moduleSymbol = checker.getSymbolAtLocation(module);
  if (!moduleSymbol) return undefined;
  const isValue =
    !(symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.TypeAlias)) || symbol.flags & ts.SymbolFlags.Class;
  const leadsThere = (candidate: TS.Symbol | undefined): boolean =>
    symbols.target(candidate) === symbol &&
    !(isValue && candidate?.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration));
  if (leadsThere(checker.tryGetMemberInModuleExports(symbol.name, moduleSymbol))) return symbol.name;
  const names = checker.getExportsOfModule(moduleSymbol).filter(leadsThere);
  return names.map(({ name }) => name).sort()[0];
}

function ownerOf({ ts }: Symbols, declaration: TS.Node): TS.NamedDeclaration | undefined {
  const { parent } = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  if (ts.isClassDeclaration(parent)) return parent;
  const namespace = ts.isModuleBlock(parent) ? parent.parent : parent;
  return ts.isModuleDeclaration(namespace) && ts.isIdentifier(namespace.name) ? namespace : undefined;
}

/** Whether the file is a source of another project, which an editor reads in place of its built declarations. */
function isReferenced({ program }: Symbols, file: TS.SourceFile): boolean {
  return (program.getProjectReferences()?.length ?? 0) > 0 && !program.getRootFileNames().includes(file.fileName);
}

function packageImportsOf({ ts }: Symbols, file: TS.SourceFile): TS.StringLiteral[] {
  return file.statements.flatMap((statement) => {
    const specifier =
      ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement) ? statement.moduleSpecifier : undefined;
    return specifier && ts.isStringLiteral(specifier) && !specifier.text.startsWith(".") ? [specifier] : [];
  });
}
