// Pravega listens on every interface and has no setting against it, so it runs only where loopback is the only one.
import { spawnSync } from "node:child_process";
import { readlinkSync } from "node:fs";
import { networkInterfaces } from "node:os";
import { UserError } from "../../dist/core/support/user-error.js";
import { findOrInstall } from "../find-or-install.js";

/** Names the namespace that was left. A machine that is merely offline also has loopback alone. */
const OUTER = "WIRELOCK_OUTER_NAMESPACE";

const currentNamespace = () => readlinkSync("/proc/self/ns/net");

/** The words that run a command, which follows them, in a new network namespace with only loopback. */
export function isolatingCommand() {
  if (process.platform !== "linux") throw new UserError("A local Pravega needs Linux, for a network namespace.");
  const unshare = findOrInstall({ commands: ["unshare"], debianPackages: ["util-linux"], variable: "UNSHARE_PATH" });
  const ip = findOrInstall({ commands: ["ip"], debianPackages: ["iproute2"], variable: "IP_PATH" });
  const enter = ["env", `${OUTER}=${currentNamespace()}`, "sh", "-c", '"$0" link set lo up && exec "$@"', ip];
  let refusal;
  for (const flags of [["--net"], ["--net", "--user", "--map-root-user"]]) {
    const { status, stderr } = spawnSync(unshare, [...flags, ...enter, "true"], { encoding: "utf8" });
    if (status === 0) return [unshare, ...flags, ...enter];
    refusal = stderr?.trim() || `${unshare} failed`;
  }
  throw new UserError(
    `A local Pravega needs a network namespace, and none could be made (${refusal}). ` +
      `Run this as root, or allow user namespaces.`,
  );
}

/** Throws unless this process is in such a namespace. */
export function requireIsolation() {
  const addresses = Object.values(networkInterfaces()).flat();
  const outer = process.env[OUTER];
  if (outer && outer !== currentNamespace() && addresses.every(({ internal }) => internal)) return;
  throw new UserError(
    "Pravega would listen on every interface here. Use npm run test:pravega or npm run example:pravega, " +
      "or put `node scripts/pravega-server/isolated.js` before the command.",
  );
}
