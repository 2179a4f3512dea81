import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { rootCertificates } from "node:tls";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { pravegaSink, pravegaSource } from "wirelock/pravega";
import { Formats } from "wirelock/stream";
import { qualify, settingsOf } from "../../../core/connectors/pravega/client/connection-options.js";
import { requireIsolation } from "../../../scripts/pravega-server/namespace.js";
import { exampleFiles } from "../../support/docs.js";
import { cliPath, repositoryRoot } from "../../support/project.js";
import { tempProject, typeErrorsIn } from "../../support/scratch.js";

const format = Formats.string();
const cutOf = (text: string) => ({ cut: gzipSync(text).toString("base64") });

test.each<[object, string]>([
  [{ controller: "http://host:9090" }, "with one of the schemes tcp, tls, ssl, pravega, pravegas"],
  [{ controller: "tcp://host" }, 'Write it as "tcp://host:port"'],
  [{ controller: "host:99999" }, "is no controller's URI"],
  [{ scope: "my scope" }, "names no scope"],
  [{ streams: [] }, '"streams" is empty'],
  [{ streams: "a/b/c" }, '"a/b/c" names no stream'],
  [{ streams: [null] }, "null names no stream"],
  [{ readerGroup: "" }, "names no reader group"],
  [{ format: undefined }, 'needs a "format"'],
  [{ start: "committed" }, 'Give the source a "readerGroup"'],
  [{ streams: { name: "a", end: "earliest" } }, '"end" must be one of latest, or { cut }, but is "earliest"'],
  [{ start: { cut: "nonsense" } }, '"nonsense" is no stream cut'],
  [{ start: {} }, "undefined is no stream cut"],
  [{ start: cutOf("1:a/b:0:0:0") }, "is no stream cut"],
  [{ start: cutOf("0:a/b:0,1:0:0") }, "is no stream cut"],
  [{ start: cutOf(`0:a/b:${"0".repeat(5 << 20)}:0:0`) }, "is no stream cut"],
  [{ eventTime: "at" }, '"eventTime" must be a function'],
  [{ onTruncated: "ignore" }, "must be one of fail, skip"],
  [{ outageTimeout: 0 }, '"outageTimeout" must be a whole number'],
])("the source refuses bad options while the job is built (%#)", (options, message) => {
  expect(() => pravegaSource({ streams: "s", format, ...options })).toThrow(message);
});

test.each<[object, string]>([
  [{ stream: undefined }, "undefined names no stream"],
  [{ format: {} }, 'needs a "format"'],
  [{ guarantee: "EXACTLY_ONCE" }, "must be one of best-effort, at-least-once, exactly-once"],
  [{ transactionLease: 5000 }, '"transactionLease" must be a whole number from 10000'],
  [{ routingKey: "id" }, '"routingKey" must be a function'],
])("the sink refuses %j while the job is built", (options, message) => {
  expect(() => pravegaSink({ stream: "s", format, ...options })).toThrow(message);
});

test.each([
  { controller: "tcp://admin:sesame@host:9090" },
  { credentials: "admin:sesame" },
  { credentials: { user: "admin", password: "sesame" } },
  { credentials: { method: "Basic", token: "sesame\nx" } },
])("the refusal of %j shows no secret", (options) => {
  expect(() => pravegaSink({ stream: "s", format, ...(options as object) })).toThrow(/^(?!.*sesame).*"credentials"/s);
});

test("options win over the environment, and that over the defaults", () => {
  const env = {
    PRAVEGA_CONTROLLER_URI: "a:1,b:2\r",
    PRAVEGA_SCOPE: "outer",
    pravega_client_auth_method: "Bearer",
    pravega_client_auth_token: "t",
  };
  expect(settingsOf({}, {})).toEqual({ controller: "tcp://localhost:9090", validateHostName: true });
  expect(settingsOf({}, env)).toMatchObject({ controller: "tcp://a:1,b:2", method: "Bearer", token: "t" });
  const credentials = { username: "user", password: "word" };
  expect(settingsOf({ controller: "pravega://c:3", credentials, tls: { validateHostName: false } }, env)).toEqual({
    controller: "pravegas://c:3",
    method: "Basic",
    token: btoa("user:word"),
    validateHostName: false,
  });
  expect(() => settingsOf({}, { pravega_client_auth_token: "t" })).toThrow("set both");
  expect(() => settingsOf({}, { PRAVEGA_CONTROLLER_URI: "nowhere" })).toThrow('PRAVEGA_CONTROLLER_URI is "nowhere"');

  expect(["a/s", "s"].map((name) => qualify(name, { scope: "inner" }, env))).toEqual(["a/s", "inner/s"]);
  expect(qualify("s", {}, env)).toBe("outer/s");
  expect(() => qualify("s", {}, {})).toThrow('"s" has no scope');
});

test("a trust store is read however it was saved, and one with no certificate is refused", () => {
  const pem = `${rootCertificates[0]}\n${rootCertificates[1]}\n`;
  const saved = {
    windows: `\ufeffIssuer: é\r\n${pem.replaceAll("\n", " \r\n")}`,
    wide: Buffer.from(`\ufeff${pem}`, "utf16le"),
  };
  const project = tempProject({
    ...saved,
    clean: pem,
    keys: Uint8Array.of(0xfe, 0xed, 0xfe, 0xed),
    cut: pem.replace("MII", ""),
  });
  const read = (file: string) => settingsOf({ tls: { trustStore: project.path(file) } }, {}).certificates;
  expect(read("clean")!.match(/BEGIN/g)).toHaveLength(2);
  for (const file of Object.keys(saved)) expect(read(file)).toBe(read("clean"));
  for (const file of ["keys", "cut", "absent"]) expect(() => read(file)).toThrow('could not read "tls.trustStore"');
});

test("without Java a job is planned, and its run says what to install", () => {
  const project = tempProject({ "job.ts": readFileSync(join(repositoryRoot, "examples/pravega/writer.ts")) });
  const env = { PATH: project.root, PRAVEGA_SCOPE: "s", WIRELOCK_CACHE_DIR: project.path("cache") };
  const wirelock = (command: string) =>
    spawnSync(process.execPath, [cliPath, command, "job.ts"], { cwd: project.root, env, encoding: "utf8" });
  expect(wirelock("plan")).toMatchObject({ status: 0, stdout: expect.stringContaining("Pravega sink: words") });
  const { status, stderr } = wirelock("run");
  expect(stderr).toContain('The Pravega connector needs Java, and there is no "java" on the PATH. Install a JDK');
  expect(stderr).not.toMatch(/^\s+at /m);
  expect([status, existsSync(env.WIRELOCK_CACHE_DIR)]).toEqual([1, false]);
});

test("the examples and the page's programs compile", () => {
  const folder = join(repositoryRoot, "examples/pravega");
  const jobs = readdirSync(folder).filter((file) => file.endsWith(".ts"));
  const files = Object.fromEntries(jobs.map((file) => [file, readFileSync(join(folder, file))]));
  expect(typeErrorsIn(tempProject({ ...files, ...exampleFiles("docs/pravega.md") }))).toBe("");
});

test("the local server refuses to start outside its namespace", () => {
  expect(requireIsolation).toThrow("Pravega would listen on every interface here");
});
