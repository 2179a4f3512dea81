import type * as TS from "typescript";

/** The doc tags that derivation reads. */
export const DOC_TAGS = [
  {
    name: "wire",
    usage: "@wire [name]",
    description: "Derives a serializer for this type and records it in the lock, under `name` or its own name.",
  },
  {
    name: "default",
    usage: "@default value",
    description: "What this field holds when it is read from bytes written before it existed.",
  },
  {
    name: "ordering",
    usage: "@ordering natural | reversed | someOrdering",
    description: "The order of the SortedSet or SortedMap in this field or type.",
  },
  {
    name: "migrate",
    usage: "@migrate someFunction | byName [old->new] [-dropped]",
    description: "Reads older versions of this type through an exported function, or by matching names.",
  },
  {
    name: "singleton",
    usage: "@singleton",
    description: "This constant is the only value of its type: it takes no bytes and keeps its identity.",
  },
] as const;

type TagName = (typeof DOC_TAGS)[number]["name"];

const COMMENT_AHEAD = /\s*[/#]/y;
const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//g;
// A tag's text runs to the next tag, which a quoted or braced `@` does not start.
const TAG = /(?<!\S)@(\w+)(?![^\s*])((?:"(?:[^"\\\n]|\\.)*"|(?<!\w)'(?:[^'\\\n]|\\.)*'|(?!\s@\w)[\s\S])*)/g;

/**
 * The text of each `@name` tag before a declaration. The comments are read here because the compiler does not attach
 * one that shares a line with the previous field, and can be set to skip them all.
 */
export function tagsOf(declaration: TS.Node, name: TagName): string[] {
  const { text } = declaration.getSourceFile();
  COMMENT_AHEAD.lastIndex = declaration.pos;
  if (!COMMENT_AHEAD.test(text)) return [];
  const written = text.slice(declaration.pos, declaration.getStart());
  if (!written.includes(`@${name}`)) return [];
  const trivia = written.replace(/\r\n?/g, "\n");
  const followsCode = declaration.pos > 0 && !"{(".includes(text.charAt(declaration.pos - 1));
  const found: string[] = [];
  for (const { 0: comment, index } of trivia.matchAll(COMMENT)) {
    const endsPreviousLine =
      followsCode && !trivia.slice(0, index).includes("\n") && trivia.includes("\n", index + comment.length);
    if (!comment.startsWith("/**") || endsPreviousLine) continue;
    const body = comment.slice(3, -2).replace(/\n[ \t]*\*?/g, "\n");
    for (const [, tag, rest = ""] of body.matchAll(TAG)) if (tag === name) found.push(rest.trimEnd());
  }
  return found;
}

/** The words on a tag's own line. `{@link name}`, which keeps an import in use, counts as `name`. */
export function wordsOf(tagText: string): string[] {
  const [line = ""] = tagText.split("\n");
  return line
    .replace(/\{@link\s+([^\s}]+)\s*\}/g, "$1")
    .replace(/\s*->\s*/g, "->")
    .split(/[\s,]+/)
    .filter((word) => word !== "");
}
