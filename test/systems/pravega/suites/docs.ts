import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { transformSync } from "esbuild";
import { codeBlocks, exampleFiles } from "../../../support/docs.js";
import { repositoryRoot } from "../../../support/project.js";
import { LIGHT_JAVA } from "../../flink/support/commands.js";
import { environment, newStream, SPARINGLY, server, test } from "../support/fixtures.js";

const node = (args: string[], env: object) =>
  promisify(execFile)(process.execPath, args, { env: { ...process.env, ...env } });

export function docsSuite() {
  test("the four examples run, one of them as SQL on Flink", async ({ expect }) => {
    const { stdout } = await node(
      [join(repositoryRoot, "examples/pravega/run.js"), JSON.stringify(server)],
      LIGHT_JAVA,
    );
    const keys = [0, 1, 2, 3];
    expect(stdout.trimEnd().split("\n")).toEqual([
      "$ wirelock run keyed-state.ts",
      ...keys.flatMap((key) => [`scores: 2498 x {"key":${key},"points":1}`, `scores: 2 x {"key":${key},"points":2}`]),
      "$ wirelock run writer.ts",
      "$ wirelock run reader.ts",
      ...["a", "bb", "ccc"],
      "$ wirelock run sql.ts --runner flink",
      ...keys.map((key) => `bonuses: 2 x {"player":"player ${key}","bonus":1}`),
    ]);
  });

  test("the programs of the Pravega page do what it says", async ({ own, expect }) => {
    const files = exampleFiles("docs/pravega.md");
    const project = own.project({ ...files, "cut.js": transformSync(files["cut.ts"], { loader: "ts" }).code });
    const [sales, totals, notes] = await Promise.all(["sales", "totals", "notes"].map((name) => newStream(1, name)));
    const sale = (at: number, cents: number) => JSON.stringify({ shop: "a", cents, at });
    await sales.write(sale(1000, 2), sale(2000, 3), sale(70_000, 9));
    const command = codeBlocks("docs/pravega.md").find(({ code }) => code.includes("\nwirelock run"))!.code;
    const { child } = own.wirelock(project, command.trim().split("\n")[1].split(" ").slice(1));
    await expect.poll(totals.read, SPARINGLY).toEqual([sale(1000, 5)]);
    child.kill();

    await notes.write("before the cut");
    expect((await node([project.path("cut.js")], environment())).stdout).toMatch(/^\[ \S*'after the cut'\S* \]\n$/);
  });
}
