import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { decodeText } from "../../../support/text-encoding.js";
import { messageOf, UserError } from "../../../support/user-error.js";
import { checkDuration, checkScope } from "./option-checks.js";

/** How to sign in: with a password, or with the method and token of another of the server's authentication plug-ins. */
export type PravegaCredentials =
  { readonly username: string; readonly password: string } | { readonly method: string; readonly token: string };

/** Whom to trust over TLS. */
export interface PravegaTlsOptions {
  /** The path of a PEM file with the certificates to trust. Default: the authorities that Java trusts. */
  readonly trustStore?: string | undefined;
  /** Whether a segment store's certificate must name its host. The controller's always must. Default: true. */
  readonly validateHostName?: boolean | undefined;
}

/** How to reach a Pravega cluster. Environment variables are read where and when a subtask starts. */
export interface PravegaConnectionOptions {
  /** The controller's URI. Default: `PRAVEGA_CONTROLLER_URI`, else `tcp://localhost:9090`. */
  readonly controller?: string | undefined;
  /** The scope of names that have none. Default: `PRAVEGA_SCOPE`. */
  readonly scope?: string | undefined;
  /** Default: `pravega_client_auth_method` and `pravega_client_auth_token`, else none. */
  readonly credentials?: PravegaCredentials | undefined;
  /** Turns TLS on, as the schemes `tls`, `ssl` and `pravegas` also do. */
  readonly tls?: boolean | PravegaTlsOptions | undefined;
  /** How long to try for the first contact, in milliseconds. Default: 20 seconds. */
  readonly connectTimeout?: number | undefined;
  /** How long to wait for an answer once the cluster has been reached, in milliseconds. Default: 2 minutes. */
  readonly outageTimeout?: number | undefined;
}

/** What Connection.java is opened with. */
export interface ClientSettings {
  readonly controller: string;
  readonly method?: string | undefined;
  readonly token?: string | undefined;
  readonly certificates: string | undefined;
  readonly validateHostName: boolean;
}

export const DEFAULT_CONNECT_TIMEOUT = 20_000;
export const DEFAULT_OUTAGE_TIMEOUT = 120_000;

const DEFAULT_CONTROLLER = "tcp://localhost:9090";
const SECURE_SCHEMES: Readonly<Record<string, string>> = {
  tcp: "tls",
  tls: "tls",
  ssl: "ssl",
  pravega: "pravegas",
  pravegas: "pravegas",
};
const ADDRESS = /^(?:\[[\da-fA-F:.]+\]|[\w.-]+):(\d{1,5})$/;

/** Refuses options that cannot work, while the job is built. No message shows a secret. */
export function checkConnectionOptions(options: PravegaConnectionOptions): void {
  if (options.controller !== undefined) controllerUri('"controller"', options.controller, false);
  if (options.scope !== undefined) checkScope('"scope"', options.scope);
  if (options.credentials !== undefined) tokenOf(options.credentials);
  checkDuration("connectTimeout", options.connectTimeout);
  checkDuration("outageTimeout", options.outageTimeout);
}

/** The options, with the environment and the defaults filled in. */
export function settingsOf(options: PravegaConnectionOptions, env: NodeJS.ProcessEnv = process.env): ClientSettings {
  const { controller, credentials, tls } = options;
  const { trustStore, validateHostName = true } = typeof tls === "object" && tls !== null ? tls : {};
  const uri = controller ?? (env.PRAVEGA_CONTROLLER_URI || DEFAULT_CONTROLLER);
  return {
    controller: controllerUri(controller ? '"controller"' : "PRAVEGA_CONTROLLER_URI", uri, Boolean(tls)),
    ...(credentials ? tokenOf(credentials) : tokenIn(env)),
    certificates: trustStore === undefined ? undefined : readTrustStore(resolve(trustStore)),
    validateHostName,
  };
}

/** A stream's or group's name with its scope. */
export function qualify(name: string, options: PravegaConnectionOptions, env: NodeJS.ProcessEnv = process.env): string {
  if (name.includes("/")) return name;
  const scope = options.scope ?? env.PRAVEGA_SCOPE?.trim();
  if (!scope) {
    throw new UserError(`Pravega: "${name}" has no scope. Write "scope/${name}", or set "scope" or PRAVEGA_SCOPE.`);
  }
  checkScope("PRAVEGA_SCOPE", scope);
  return `${scope}/${name}`;
}

function controllerUri(what: string, text: string, tls: boolean): string {
  const [, scheme = "tcp", hosts] = /^(?:(\w+):\/\/)?(.*?)\/?$/s.exec(String(text).trim())!;
  const isAddress = (host: string): boolean => {
    const port = Number(ADDRESS.exec(host)?.[1]);
    return port > 0 && port <= 0xffff;
  };
  if (Object.hasOwn(SECURE_SCHEMES, scheme) && hosts!.split(",").every(isAddress)) {
    return `${tls ? SECURE_SCHEMES[scheme] : scheme}://${hosts}`;
  }
  if (/[@?]/.test(text)) throw new UserError(`Pravega: ${what} takes no user or query. Use "credentials" to sign in.`);
  throw new UserError(
    `Pravega: ${what} is ${JSON.stringify(text)}, which is no controller's URI. Write it as "tcp://host:port", ` +
      `with one of the schemes ${Object.keys(SECURE_SCHEMES).join(", ")}.`,
  );
}

function tokenOf(credentials: PravegaCredentials): Pick<ClientSettings, "method" | "token"> {
  const { username, password, method, token } = { ...credentials } as Record<string, unknown>;
  if (typeof username === "string" && typeof password === "string") {
    return { method: "Basic", token: Buffer.from(`${username}:${password}`).toString("base64") };
  }
  if (typeof method === "string" && typeof token === "string") return headerOf('"credentials"', method, token);
  throw new UserError('Pravega: "credentials" needs two strings: "username" and "password", or "method" and "token".');
}

function tokenIn(env: NodeJS.ProcessEnv): Pick<ClientSettings, "method" | "token"> {
  const { pravega_client_auth_method: method, pravega_client_auth_token: token } = env;
  if (!method && !token) return {};
  if (method && token) return headerOf("pravega_client_auth_token", method, token);
  throw new UserError("Pravega: set both pravega_client_auth_method and pravega_client_auth_token, or neither.");
}

/** The two go into an HTTP header. A token that was read from a file often ends in a line break. */
function headerOf(what: string, method: string, token: string): Pick<ClientSettings, "method" | "token"> {
  const header = { method: method.trim(), token: token.trim() };
  if (/^[ -~]+$/.test(header.method + header.token)) return header;
  throw new UserError(`Pravega: the method and token in ${what} must be printable ASCII, on one line.`);
}

/** The file's certificates in plain PEM, however it was saved. Java reads only that form. */
function readTrustStore(path: string): string {
  try {
    const text = decodeText(readFileSync(path));
    const bodies = Array.from(text.matchAll(/-----BEGIN CERTIFICATE-----([^-]*)-----END/g), (match) => match[1]!);
    if (bodies.length === 0) throw new Error("it holds no certificate");
    return bodies.map((body) => new X509Certificate(Buffer.from(body, "base64")).toString()).join("");
  } catch (cause) {
    throw new UserError(
      `Pravega: could not read "tls.trustStore" (${path}): ${messageOf(cause)}. ` +
        `Give a file of certificates in PEM form, and not a Java key store.`,
      { cause },
    );
  }
}
