// A real Pravega server with empty storage in memory, for the tests and the examples. It needs a JDK and Maven.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildModule } from "../../dist/core/jvm/build.js";
import { JvmProcess, LIGHT_JVM_ARGS } from "../../dist/core/jvm/process.js";
import { findOrInstall } from "../find-or-install.js";
import { requireIsolation } from "./namespace.js";

const PROPERTIES = {
  "java.net.preferIPv4Stack": true,
  "logback.configurationFile": "quiet.xml",
  "pravegaservice.service.published.host.nameOrIp": "localhost",
  "controller.watermarking.frequency.seconds": 3,
  // ZooKeeper would otherwise wait for the disk at every transaction.
  "zookeeper.forceSync": "no",
};

/** The server's jars, fetched on first use. */
export function buildServerModule() {
  return buildModule({ name: "pravega-server", directory: import.meta.dirname, neededBy: "A local Pravega" });
}

/**
 * Starts a server that has the scope `demo`. It refuses to start outside the namespace of isolated.js.
 * @param {{ password?: string }} [options] With a password, it wants TLS, and has the users `admin` and `reader`.
 */
export async function startPravega({ password } = {}) {
  requireIsolation();
  const folder = mkdtempSync(join(tmpdir(), "wirelock-pravega-"));
  writeFileSync(join(folder, "quiet.xml"), '<configuration><root level="OFF"/></configuration>');
  if (password) writeCertificate(folder);
  const ports = await freePorts(4);
  const properties = Object.entries({ ...PROPERTIES, "java.io.tmpdir": folder });
  const jvm = new JvmProcess({
    module: await buildServerModule(),
    mainClass: "wirelock.pravega.Server",
    args: ports.map(String),
    jvmArgs: [...LIGHT_JVM_ARGS, "-Xmx1g", ...properties.map(([name, value]) => `-D${name}=${value}`)],
    env: { PASSWORD: password },
    cwd: folder,
  });
  const stop = async () => {
    await jvm.kill();
    rmSync(folder, { recursive: true, force: true });
  };
  await jvm.waitForLog(/Pravega is ready/).catch(async (error) => {
    await stop();
    throw error;
  });
  return {
    controller: `${password ? "tls" : "tcp"}://localhost:${ports[1]}`,
    trustStore: join(folder, "certificate.pem"),
    peerUrl: `http://127.0.0.1:${ports[3]}`,
    pid: jvm.pid,
    stop,
  };
}

/** Calls a method of the server's Peer.java, which is Pravega's own client. */
export async function askPeer(peerUrl, method, ...args) {
  const response = await fetch(`${peerUrl}/${method}/`, {
    method: "POST",
    headers: { connection: "close" },
    body: JSON.stringify(args),
  });
  if (!response.ok) throw new Error(`The peer could not ${method}: ${await response.text()}`);
  return response.json();
}

/** Ports that nothing listens on. They are below those that the system hands out, which any client might take next. */
export async function freePorts(count) {
  const ports = [];
  while (ports.length < count) {
    const port = 10_000 + Math.floor(Math.random() * 20_000);
    const server = createServer().listen(port, "127.0.0.1");
    const isFree = await once(server, "listening").then(Boolean, () => false);
    if (isFree) await once(server.close(), "close");
    if (isFree && !ports.includes(port)) ports.push(port);
  }
  return ports;
}

/** A certificate for localhost that signs itself, and its key, as the PEM files that the server wants. */
function writeCertificate(cwd) {
  const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"];
  const files = ["-keyout", "key.pem", "-out", "certificate.pem"];
  execFileSync(findOpenssl(), ["req", "-x509", "-newkey", "rsa:2048", "-nodes", ...subject, ...files], {
    cwd,
    stdio: "pipe",
  });
}

/** Finds or installs the program that makes a server's certificate. */
export function findOpenssl() {
  return findOrInstall({ commands: ["openssl"], debianPackages: ["openssl"], variable: "OPENSSL_PATH" });
}
