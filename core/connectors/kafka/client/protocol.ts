import type * as Platformatic from "@platformatic/kafka";
import { codeOf, UserError } from "../../../support/user-error.js";

/**
 * The Kafka client's exports. We use its connections, TLS, SASL, compression and requests, and none of its Producer and
 * Consumer classes, which cannot resume a transaction. We call it with callbacks only: its promises need Node 22.
 */
export type Protocol = typeof Platformatic;

const INSTALL = "npm install --save-exact @platformatic/kafka@2.15.0";

/** Loads the client, which is an optional peer dependency. */
export async function loadProtocol(): Promise<Protocol> {
  try {
    return await import("@platformatic/kafka");
  } catch (cause) {
    if (codeOf(cause) !== "ERR_MODULE_NOT_FOUND") throw cause;
    throw new UserError(`The Kafka connector needs its client. Install it with: ${INSTALL}`, { cause });
  }
}
