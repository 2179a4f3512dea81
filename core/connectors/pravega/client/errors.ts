import { UserError } from "../../../support/user-error.js";

/** A failure that only a change of settings or data can cure, so the job does not restart. */
export class PravegaError extends UserError {
  override readonly name: string = "PravegaError";
}

/** A failure that a restart of the job may cure, such as a long outage. */
export class PravegaInterruption extends Error {
  override readonly name: string = "PravegaInterruption";
}

/** One exception of a failure in Java. */
export interface JavaCause {
  readonly type: string;
  readonly message?: string;
  /** gRPC's code. */
  readonly status?: string;
}

/** A failure in plain words, with the way out. */
export interface Explanation {
  readonly text: string;
  /** Whether trying again is of no use. */
  readonly permanent: boolean;
}

const CHECK_CREDENTIALS = 'Check "credentials", or pravega_client_auth_method and pravega_client_auth_token.';

/** By gRPC code or exception class. The first that applies counts. */
const KNOWN_FAULTS: readonly (readonly [RegExp, string])[] = [
  [/^UNAUTHENTICATED$/, `the credentials are missing or were refused. ${CHECK_CREDENTIALS}`],
  [/^PERMISSION_DENIED$/, "permission was denied. Grant this user access to the scope and the stream."],
  [/^NotSslRecordException$/, 'the server does not speak TLS. Use tcp://, and leave "tls" out.'],
  [
    /^(NOT_FOUND|InvalidStreamException|NoSuchSegmentException)$/,
    "it, or a segment of it, does not exist. Has it been deleted?",
  ],
];

/** Explains a failure, given its exceptions from the outermost on. */
export function explain(causes: readonly JavaCause[]): Explanation {
  const has = (pattern: RegExp): boolean => causes.some(({ type, status }) => pattern.test(status ?? type));
  const known = KNOWN_FAULTS.find(([pattern]) => has(pattern));
  if (known) return { text: known[1], permanent: true };

  const { type, message } = causes.findLast((cause) => cause.message) ?? causes.at(-1)!;
  const reason = (message ?? type).split("\n")[0]!.replace(/^\w+\(\.\.\) failed: |\.$/g, "");
  if (has(/^(SSL|Cert|Validator)/)) {
    const advice = 'Check "tls.trustStore", and that the certificate names the host in "controller".';
    return { text: `TLS failed: ${reason}. ${advice}`, permanent: true };
  }
  if (has(/^TxnFailedException$/)) {
    return { text: "its open transaction was aborted, perhaps because the lease ran out.", permanent: false };
  }
  return { text: `${reason}.`, permanent: false };
}
