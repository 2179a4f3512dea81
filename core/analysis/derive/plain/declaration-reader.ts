import type * as TS from "typescript";
import type { Schema } from "../../../schema/schema.js";
import type { Context } from "../context.js";
import type { Origin } from "../derivation.js";
import { partsOf } from "../parts.js";
import { scalarOf } from "../scalars.js";
import type { Symbols } from "../symbols.js";
import { readRecord, readTuple } from "./read-record.js";
import { readEnum, readUnion } from "./read-union.js";
import type { Reader } from "./reader.js";
import type { TypeNames } from "./type-names.js";

/** Well within the limits of `Deriver`, so that whatever it would refuse is left to it. */
const MAX_DEPTH = 100;
const MAX_SIZE = 20_000;

const STRING: Schema = { kind: "scalar", type: "string" };
const NUMBER: Schema = { kind: "scalar", type: "float64" };
const BOOLEAN: Schema = { kind: "scalar", type: "boolean" };
const BIGINT: Schema = { kind: "scalar", type: "bigint" };

/** A declared type that is plain. Its height and size count the types that it holds, at each use. */
export interface Plain {
  readonly schema: Schema;
  readonly height: number;
  readonly size: number;
}

/** What the readers of one program share. */
export interface PlainProgram {
  readonly context: Context;
  readonly names: TypeNames;
  readonly origins: Map<Schema, Origin>;
  /** The type that a symbol declares, met `depth` levels down; undefined unless it is plain. */
  declared(symbol: TS.Symbol, depth: number): Plain | undefined;
}

/** Reads the text of one declaration, and gives up at the first thing in it that is not plain. */
export class DeclarationReader implements Reader {
  readonly symbols: Symbols;
  readonly origins: Map<Schema, Origin>;
  hasDefaults = false;
  private readonly file: TS.SourceFile;
  private readonly hasExtensions: boolean;
  private deepest: number;
  private size = 0;

  constructor(
    private readonly program: PlainProgram,
    private readonly declaration: TS.Declaration,
    private depth: number,
  ) {
    this.symbols = program.context.symbols;
    this.origins = program.origins;
    this.file = declaration.getSourceFile();
    this.hasExtensions = program.context.extensions.takeOverAny;
    this.deepest = depth;
  }

  read(symbol: TS.Symbol): Plain | undefined {
    const { symbols } = this;
    if (this.hasExtensions && this.isTakenOver(symbols.checker.getDeclaredTypeOfSymbol(symbol))) return undefined;
    const schema = symbols.isLibrary(this.file) ? this.knownScalar(symbol) : this.declaredType(symbol);
    const isSmall = this.deepest <= MAX_DEPTH && this.size <= MAX_SIZE;
    return schema && isSmall ? { schema, height: this.deepest - this.depth, size: this.size } : undefined;
  }

  type(node: TS.TypeNode, name: string, optional = false): Schema | undefined {
    const { kinds, checker } = this.symbols;
    const { kind } = node;
    if (kind === kinds.ParenthesizedType) return this.type((node as TS.ParenthesizedTypeNode).type, name, optional);
    if (this.depth > MAX_DEPTH) return undefined;
    if (this.hasExtensions && this.isTakenOver(checker.getTypeFromTypeNode(node))) return undefined;
    this.size++;
    if (++this.depth > this.deepest) this.deepest = this.depth;
    const isUnion = kind === kinds.UnionType;
    const schema = isUnion ? readUnion(this, node as TS.UnionTypeNode, name, optional) : this.single(node, name);
    this.depth--;
    return schema && optional && !isUnion ? { kind: "option", inner: schema, omitted: true } : schema;
  }

  named(name: TS.Node): Schema | undefined {
    const symbol = this.program.names.find(name, this.file);
    const plain = symbol && this.depth <= MAX_DEPTH ? this.program.declared(symbol, this.depth + 1) : undefined;
    if (!plain) return undefined;
    this.size += plain.size;
    this.deepest = Math.max(this.deepest, this.depth + 1 + plain.height);
    return plain.schema;
  }

  /** Such as `Date` and `Int32`. */
  private knownScalar(symbol: TS.Symbol): Schema | undefined {
    const { symbols } = this;
    const isKnown = symbols.isWirelock(this.file) || symbols.builtinName(symbol) !== undefined;
    return isKnown ? scalarOf(symbols, symbols.checker.getDeclaredTypeOfSymbol(symbol)) : undefined;
  }

  private declaredType(symbol: TS.Symbol): Schema | undefined {
    const { kinds } = this.symbols;
    const node = this.declaration as TS.InterfaceDeclaration | TS.TypeAliasDeclaration | TS.EnumDeclaration;
    if (symbol.declarations?.length !== 1 || node.parent !== this.file) return undefined;
    const text = this.file.text.slice(node.pos, node.end);
    if (text.includes("@")) {
      if (/@migrate|@ordering/.test(text)) return undefined;
      this.hasDefaults = text.includes("@default");
    }
    if (node.kind === kinds.EnumDeclaration) return readEnum(this, node);
    if (node.typeParameters) return undefined;
    if (node.kind === kinds.InterfaceDeclaration) return readRecord(this, node, node.name.text);
    const schema = node.kind === kinds.TypeAliasDeclaration ? this.type(node.type, node.name.text) : undefined;
    // Where an alias allows an empty value, each use of it decides how that is stored.
    return schema?.kind === "option" || schema?.kind === "nullable" ? undefined : schema;
  }

  /** Whether a mapper or the like may apply to the type, to it without its empty values, or to one of its members. */
  private isTakenOver(type: TS.Type): boolean {
    const { declaration } = this;
    const { ts } = this.symbols;
    const aliases = ts.isTypeAliasDeclaration(declaration) ? [declaration] : [];
    const all = partsOf(type);
    const present = all.filter((part) => !(part.flags & (ts.TypeFlags.Null | ts.TypeFlags.VoidLike)));
    const choices = [all, present, ...present.map((part) => [part])];
    return choices.some((parts) => this.program.context.extensions.for(parts, aliases).length > 0);
  }

  private single(node: TS.TypeNode, name: string): Schema | undefined {
    const { symbols } = this;
    const { kinds } = symbols;
    switch (node.kind) {
      case kinds.StringKeyword:
        return STRING;
      case kinds.NumberKeyword:
        return NUMBER;
      case kinds.LiteralType:
        return this.literal((node as TS.LiteralTypeNode).literal);
      case kinds.TypeReference:
        return this.reference(node as TS.TypeReferenceNode, name);
      case kinds.BooleanKeyword:
        return BOOLEAN;
      case kinds.BigIntKeyword:
        return BIGINT;
      case kinds.TypeLiteral:
        return readRecord(this, node as TS.TypeLiteralNode, name);
      case kinds.TupleType:
        return readTuple(this, node as TS.TupleTypeNode, name);
      case kinds.ArrayType: {
        const element = this.type((node as TS.ArrayTypeNode).elementType, name);
        return element && { kind: "array", element };
      }
      case kinds.TypeOperator: {
        const { operator, type } = node as TS.TypeOperatorNode;
        const isList = type.kind === kinds.ArrayType || type.kind === kinds.TupleType;
        return operator === kinds.ReadonlyKeyword && isList ? this.single(type, name) : undefined;
      }
      case kinds.IntersectionType:
        return scalarOf(symbols, symbols.checker.getTypeFromTypeNode(node));
      default:
        return undefined;
    }
  }

  private literal(node: TS.LiteralTypeNode["literal"]): Schema | undefined {
    const { StringLiteral, NumericLiteral, TrueKeyword, FalseKeyword } = this.symbols.kinds;
    const { kind, text } = node as TS.LiteralExpression;
    if (kind === StringLiteral) return { kind: "literal", value: text };
    if (kind === NumericLiteral) return { kind: "literal", value: Number(text) };
    return kind === TrueKeyword || kind === FalseKeyword ? { kind: "literal", value: kind === TrueKeyword } : undefined;
  }

  private reference({ typeName, typeArguments }: TS.TypeReferenceNode, name: string): Schema | undefined {
    if (!typeArguments) return this.named(typeName);
    const argument = (index: number): Schema | undefined => this.type(typeArguments[index]!, name);
    switch (`${this.symbols.builtinName(this.program.names.find(typeName, this.file))}/${typeArguments.length}`) {
      case "Array/1":
      case "ReadonlyArray/1": {
        const element = argument(0);
        return element && { kind: "array", element };
      }
      case "Set/1":
      case "ReadonlySet/1": {
        const element = argument(0);
        return element && { kind: "set", element };
      }
      case "Map/2":
      case "ReadonlyMap/2": {
        const key = argument(0);
        const value = argument(1);
        return key && value && { kind: "map", key, value };
      }
      case "Record/2": {
        const value = typeArguments[0]!.kind === this.symbols.kinds.StringKeyword ? argument(1) : undefined;
        return value && { kind: "dictionary", value };
      }
      default:
        return undefined;
    }
  }
}
