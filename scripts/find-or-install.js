// Finds the programs that a test suite needs beside Node.
import { spawnSync } from "node:child_process";
import { findProgram, foldersOnPath } from "../dist/core/support/find-program.js";
import { UserError } from "../dist/core/support/user-error.js";

/**
 * The full path of a program, which is installed with apt first where it is missing and we are root.
 * @param {object} program
 * @param {readonly string[]} program.commands The names it goes by on the PATH, best first.
 * @param {readonly string[]} program.debianPackages
 * @param {string} program.variable An environment variable that gives its full path instead.
 * @returns {string}
 */
export function findOrInstall({ commands, debianPackages, variable }) {
  const present = process.env[variable] ?? findAny(commands);
  if (present !== undefined) return present;

  if (process.getuid?.() === 0 && findProgram("apt-get") !== undefined) {
    apt("update");
    apt("install", "--yes", "--no-install-recommends", ...debianPackages);
  }
  const installed = findAny(commands);
  if (installed !== undefined) return installed;
  throw new UserError(
    `This suite needs ${commands[0]}. Install it (on Debian: apt-get install ${debianPackages.join(" ")}), ` +
      `or set ${variable} to its path.`,
  );
}

function findAny(commands) {
  // An ordinary user's PATH may lack the folders of system tools.
  const folders = [...foldersOnPath(), "/usr/sbin", "/sbin"];
  return commands.map((command) => findProgram(command, folders)).find((path) => path !== undefined);
}

function apt(...args) {
  spawnSync("apt-get", ["-qq", "-o", "DPkg::Lock::Timeout=300", ...args], {
    env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
    stdio: ["ignore", 2, 2],
  });
}
