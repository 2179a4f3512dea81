// Runs a command in a network namespace with only loopback, where it may start a LocalPravega.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { loadBridgeModule } from "../../dist/core/connectors/pravega/client/bridge.js";
import { buildFlinkModule } from "../../dist/core/flink/java-module.js";
import { UserError } from "../../dist/core/support/user-error.js";
import { buildServerModule, findOpenssl } from "./local-pravega.js";
import { isolatingCommand } from "./namespace.js";

try {
  const [program, ...args] = [...isolatingCommand(), ...process.argv.slice(2)];
  // Nothing can be fetched from inside.
  for (const prepare of [findOpenssl, buildServerModule, loadBridgeModule, buildFlinkModule]) await prepare();

  const child = spawn(program, args, { stdio: "inherit" });
  process.on("SIGTERM", () => child.kill());
  const [status] = await once(child, "close");
  process.exitCode = status ?? 1;
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
