// Makes the ESLint plugin quick to load. Node takes about a millisecond for each module, and the plugin has some 170;
// loading Ajv and compiling the configuration's schema takes as long again.
import { readFileSync, writeFileSync } from "node:fs";
import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { buildSync } from "esbuild";
import { noticesOf } from "./notices.js";

// Without `unicode`, the generated code needs nothing of Ajv. It only changes how the length of a text is counted.
const ajv = new Ajv({ strict: false, verbose: true, unicode: false, logger: false, code: { source: true } });
const schema = JSON.parse(readFileSync("core/workspace/config.schema.json", "utf8"));
writeFileSync("dist/core/workspace/config-validator.cjs", standalone(ajv, ajv.compile(schema)));

// As deep in dist/ as core's modules are, which find the rule pages by a relative path. It is CommonJS, since Node takes
// longer to import a CommonJS package or a built-in from an ES module than to load all of the plugin's own code.
const { metafile } = buildSync({
  entryPoints: ["dist/eslint-plugin/index.js"],
  outfile: "dist/eslint-plugin/bundle/plugin.cjs",
  bundle: true,
  platform: "node",
  format: "cjs",
  define: { "import.meta.url": "moduleUrl" },
  banner: { js: '"use strict";const moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
  metafile: true,
  logLevel: "warning",
});
writeFileSync("dist/eslint-plugin/bundle/NOTICES.txt", noticesOf([metafile]));
writeFileSync(
  "dist/eslint-plugin/bundle/index.js",
  'import { createRequire } from "node:module";\nexport default createRequire(import.meta.url)("./plugin.cjs").default;\n',
);
