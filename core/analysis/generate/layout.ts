const WIDTH = 120;

/** Code that can be laid out on one line or several. */
export type Code = string | Bracketed;

/** A comma-separated list between brackets. */
export interface Bracketed {
  readonly open: string;
  readonly items: readonly Code[];
  readonly close: string;
  /** Takes a line for each item even where one line would do. */
  readonly tall?: boolean | undefined;
}

/** `callee(...args)`. */
export function call(callee: string, ...args: readonly Code[]): Code {
  return { open: `${callee}(`, items: args, close: ")" };
}

/** `code` with text on either side. */
export function around(before: string, code: Code, after = ""): Code {
  return typeof code === "string"
    ? before + code + after
    : { open: before + code.open, items: code.items, close: code.close + after, tall: code.tall };
}

/** A string literal. Whatever a reader could not see, or an editor might change, is escaped. */
export function quote(text: string): string {
  if (/^\w*$/.test(text)) return `"${text}"`;
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (found) => found.split("").map(escape).join(""));
}

/** Whether a name needs no quotes. Only ASCII counts, as older targets know fewer letters. */
export function isIdentifier(name: string): boolean {
  return /^[A-Za-z_$][\w$]*$/.test(name);
}

/** A property's name in an object literal. A plain `__proto__` would set the prototype. */
export function keyText(name: string): string {
  return name === "__proto__" ? `[${quote(name)}]` : isIdentifier(name) ? name : quote(name);
}

/** Lays code out much as Prettier would. */
export function print(code: Code, indent = ""): string {
  if (typeof code === "string") return code;
  const line = oneLine(code);
  if (line !== undefined && (indent.length + line.length < WIDTH || code.items.length === 0)) return line;
  const last = code.items.at(-1);
  if (code.open.endsWith("(") && last && typeof last !== "string") {
    const first = code.items.slice(0, -1).map(oneLine);
    const hugged = around(code.open + first.map((item) => `${item}, `).join(""), last, code.close) as Bracketed;
    if (!first.includes(undefined) && indent.length + hugged.open.length < WIDTH) return print(hugged, indent);
  }
  const inner = `${indent}  `;
  return `${code.open}\n${code.items.map((item) => `${inner}${print(item, inner)},\n`).join("")}${indent}${code.close}`;
}

function oneLine(code: Code): string | undefined {
  if (typeof code === "string") return code;
  if (code.items.length === 0) return code.open + code.close;
  if (code.tall) return undefined;
  let items = "";
  for (let index = 0; index < code.items.length; index++) {
    const item = oneLine(code.items[index]!);
    if (item === undefined) return undefined;
    items = index === 0 ? item : `${items}, ${item}`;
  }
  return code.open.endsWith("{") ? `${code.open} ${items} ${code.close}` : code.open + items + code.close;
}
