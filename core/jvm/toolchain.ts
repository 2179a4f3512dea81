import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { findProgram, foldersOnPath } from "../support/find-program.js";
import { UserError } from "../support/user-error.js";

/** The oldest Java that runs our helpers, and the release that they are compiled for. */
export const JAVA_RELEASE = 17;

/** The programs of a Java development kit, by full path. */
export interface Jdk {
  readonly java: string;
  readonly javac: string;
  readonly jar: string;
}

const INSTALL_JDK =
  `Install a JDK, version ${JAVA_RELEASE} or newer (Debian, Ubuntu: apt-get install default-jdk-headless; ` +
  `macOS: brew install openjdk@${JAVA_RELEASE}), and put it on the PATH or set JAVA_HOME.`;

const VERSION_TIMEOUT_MS = 60_000;

const checkedJavas = new Set<string>();

/**
 * Finds the `java` program through JAVA_HOME, or else on the PATH. It need not be part of a JDK.
 * @param neededBy What the user asked for, as the subject of a sentence, such as "The Flink runner".
 */
export function findJava(neededBy: string, environment: NodeJS.ProcessEnv = process.env): string {
  const java = findJavaProgram("java", neededBy, environment);
  if (!checkedJavas.has(java)) requireRecentJava(java, neededBy);
  checkedJavas.add(java);
  return java;
}

/** Finds a whole JDK, as `findJava` does. */
export function findJdk(neededBy: string, environment: NodeJS.ProcessEnv = process.env): Jdk {
  return {
    java: findJava(neededBy, environment),
    javac: findJavaProgram("javac", neededBy, environment),
    jar: findJavaProgram("jar", neededBy, environment),
  };
}

/** Finds Maven through MAVEN_HOME, or else on the PATH. */
export function findMaven(neededBy: string, environment: NodeJS.ProcessEnv = process.env): string {
  const home = environment.MAVEN_HOME;
  const maven = findProgram("mvn", [...(home ? [join(home, "bin")] : []), ...foldersOnPath(environment)]);
  if (maven !== undefined) return maven;
  throw new UserError(
    `${neededBy} needs Maven once, to fetch its Java libraries, and there is no "mvn" on the PATH. ` +
      `Install it (Debian, Ubuntu: apt-get install maven; macOS: brew install maven), or set MAVEN_HOME.`,
  );
}

/** This process's environment, in a locale where Java can open any path. In the POSIX one it opens only ASCII. */
export function javaEnvironment(): NodeJS.ProcessEnv {
  const { LC_ALL, LC_CTYPE, LANG } = process.env;
  const isPosix = ["C", "POSIX"].includes(LC_ALL || LC_CTYPE || LANG || "C");
  return isPosix && process.platform === "linux" ? { ...process.env, LC_ALL: "C.UTF-8" } : process.env;
}

function findJavaProgram(program: string, neededBy: string, environment: NodeJS.ProcessEnv): string {
  const home = environment.JAVA_HOME;
  const path = findProgram(program, home ? [join(home, "bin")] : foldersOnPath(environment));
  if (path !== undefined) return path;
  const place = home ? `in JAVA_HOME (${home})` : "on the PATH";
  throw new UserError(`${neededBy} needs Java, and there is no "${program}" ${place}. ${INSTALL_JDK}`);
}

function requireRecentJava(java: string, neededBy: string): void {
  const { stderr } = spawnSync(java, ["-version"], { encoding: "utf8", timeout: VERSION_TIMEOUT_MS });
  // Java 8 calls itself "1.8".
  const version = /version "(?:1\.)?(\d+)/.exec(stderr ?? "")?.[1];
  if (version === undefined) throw new UserError(`${neededBy} needs Java, and ${java} does not run. ${INSTALL_JDK}`);
  if (Number(version) < JAVA_RELEASE) {
    throw new UserError(`${neededBy} needs a newer Java than ${java}, which is version ${version}. ${INSTALL_JDK}`);
  }
}
