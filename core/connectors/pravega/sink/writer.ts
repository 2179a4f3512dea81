import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { FlushReason, SinkContext, SinkWriter } from "../../../stream/connector/sink.js";
import { messageOf } from "../../../support/user-error.js";
import { DEFAULT_OUTAGE_TIMEOUT } from "../client/connection-options.js";
import { PravegaError, PravegaInterruption } from "../client/errors.js";
import type { Client, TransactionStatus } from "../client/operations.js";
import { eventBatches } from "./event-batches.js";
import type { PravegaSinkOptions } from "./options.js";
import { describeLoss, type Transaction } from "./transaction.js";

const DEFAULT_LEASE = 600_000;
const COMMIT_POLL_MS = 50;

/** One subtask's share of a Pravega sink. With exactly-once, it has one transaction from each checkpoint to the next. */
export class PravegaWriter<T> implements SinkWriter<T, Transaction> {
  readonly #stream: string;
  /** The same in every run, or Pravega would hold its watermark back for the writers of earlier ones. */
  readonly #id: string;
  readonly #transactional: boolean;
  #hasEnded = false;

  constructor(
    private readonly client: Client,
    private readonly options: PravegaSinkOptions<T>,
    private readonly context: SinkContext<T, Transaction>,
  ) {
    const { jobName, operatorId, subtaskIndex } = context;
    const hash = createHash("sha256").update(JSON.stringify([jobName, operatorId]));
    this.#stream = client.qualify(options.stream);
    this.#id = `wirelock-${hash.digest("hex").slice(0, 16)}-${subtaskIndex}`;
    this.#transactional = options.guarantee === "exactly-once";
  }

  /** What an earlier run left open blocks nobody, and its lease runs out. */
  async recover(): Promise<void> {
    const writer = { stream: this.#stream, writer: this.#id };
    if (!this.#transactional) return this.client.call("openWriter", writer);
    const { checkpointing, subtaskIndex, operatorName } = this.context;
    if (!checkpointing && subtaskIndex === 0) {
      console.error(`${operatorName}: checkpoints are off, so records are committed only when the input ends.`);
    }
    const lease = this.options.transactionLease ?? DEFAULT_LEASE;
    await this.client.call("openTransactions", { ...writer, lease }).catch((error: unknown) => {
      if (!/lease value/i.test(messageOf(error))) throw error;
      throw new PravegaError(
        `Pravega: the server refuses a lease of ${lease} ms. Change "transactionLease", or the server's ` +
          `controller.transaction.lease.count.max, which is ${DEFAULT_LEASE} by default.`,
      );
    });
  }

  async write(records: T[]): Promise<void> {
    const operation = this.#transactional ? "writeInTransaction" : "write";
    for (const batch of eventBatches(records, this.options)) {
      await this.client.call(operation, { stream: this.#stream }, [batch]);
    }
  }

  async flush({ endOfInput, watermark }: FlushReason): Promise<Transaction[]> {
    const stream = this.#stream;
    const time = this.options.propagateWatermarks && Number.isFinite(watermark) ? Math.floor(watermark!) : undefined;
    this.#hasEnded = endOfInput;
    if (this.#transactional) {
      const transaction = await this.client.call("prepare", { stream });
      return transaction === undefined ? [] : [{ stream, transaction, writer: this.#id, time }];
    }
    const waits = endOfInput || time !== undefined || this.options.guarantee !== "best-effort";
    if (waits) await this.client.call("flush", { stream, time });
    return [];
  }

  async commit(transactions: readonly Transaction[], { restored }: { readonly restored: boolean }): Promise<void> {
    for (const transaction of transactions) {
      // Pravega applies commits in the background, in order. Nothing else may overtake them: a plain write, or our exit.
      const loss = describeLoss(transaction, await this.#commit(transaction, restored || this.#hasEnded));
      if (loss === undefined) continue;
      if (this.options.onLostTransaction === "warn") console.error(loss);
      else throw new PravegaError(`${loss} To go on regardless, start once with onLostTransaction: "warn".`);
    }
  }

  close(): Promise<void> {
    return this.client.close();
  }

  async #commit(transaction: Transaction, untilVisible: boolean): Promise<TransactionStatus> {
    const { outageTimeout = DEFAULT_OUTAGE_TIMEOUT } = this.options;
    const deadline = performance.now() + outageTimeout;
    while (performance.now() < deadline) {
      const status = await this.client.call("commit", transaction);
      if (status !== "COMMITTING" || !untilVisible) return status;
      await sleep(COMMIT_POLL_MS);
    }
    throw new PravegaInterruption(
      `Pravega: the transaction ${transaction.transaction} on ${transaction.stream} is still being committed after ` +
        `${outageTimeout / 1000} s. Check the controller, or raise "outageTimeout".`,
    );
  }
}
