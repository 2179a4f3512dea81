import { Types } from "../../../codec/types.js";
import type { TransactionStatus } from "../client/operations.js";

/** A transaction that waits for its commit. */
export interface Transaction {
  /** Its own, since the sink may write to another after a restore. */
  readonly stream: string;
  readonly transaction: string;
  readonly writer: string;
  /** The watermark to note with the commit. */
  readonly time: number | undefined;
}

/** What a checkpoint keeps of a transaction. */
export const TransactionInfo = Types.record("PravegaTransaction", {
  stream: Types.string,
  transaction: Types.string,
  writer: Types.string,
  time: Types.option(Types.number),
}).as<Transaction>();

/** What to tell the user of a transaction that could not be committed; undefined where it was. */
export function describeLoss({ stream, transaction }: Transaction, status: TransactionStatus): string | undefined {
  if (status === "COMMITTING" || status === "COMMITTED") return undefined;
  const subject = `Pravega: the transaction ${transaction} on ${stream}, which a checkpoint holds,`;
  return status === "UNKNOWN"
    ? `${subject} is unknown to the server, so its records may be lost. Pravega forgets a finished transaction after ` +
        `a day by default, and all of them when the stream is deleted.`
    : `${subject} was aborted before its commit, so its records are lost. The job was down for longer than ` +
        `"transactionLease", or someone aborted it. Restore an earlier checkpoint to write them again.`;
}
