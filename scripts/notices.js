// A bundle holds copies of other people's code, whose licences ask that their text goes along.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The name and licence of each package that esbuild put into these bundles, built in the working folder. */
export function noticesOf(metafiles) {
  const inputs = metafiles.flatMap(({ inputs }) => Object.keys(inputs));
  const roots = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [...roots].sort().map((root) => {
    const { name } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
    const licence = readdirSync(root).find((file) => /^licen[cs]e/i.test(file));
    if (!licence) throw new Error(`${name} is bundled, but has no licence file.`);
    return `${name}\n\n${readFileSync(join(root, licence), "utf8").trim()}\n`;
  });
  return [...new Set(notices)].join("\n");
}
