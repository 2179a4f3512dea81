import { readBatches } from "./batch-reader.js";
import type { ProducerIdentity } from "./batch-writer.js";
import type { Cluster } from "./cluster.js";
import { KafkaError, KafkaInterruption } from "./errors.js";
import { fetchFrom } from "./fetch.js";
import { byTopic, type PartitionOffset, type TopicPartition, topicsText } from "./partitions.js";

export interface TransactionSettings {
  readonly transactionalId: string;
  /** After this many milliseconds the broker aborts it. */
  readonly timeout: number;
}

/** All that another process needs to commit a transaction. */
export interface Transaction {
  readonly transactionalId: string;
  readonly producerId: bigint;
  readonly epoch: number;
  /** One of its records, which shows how it ended once the coordinator no longer tells. */
  readonly witness: PartitionOffset;
}

/** How a transaction ended; `unknown` where neither the coordinator nor the log tells any more. */
export type TransactionOutcome = "committed" | "aborted" | "unknown";

/**
 * Gets a producer id. For a transactional id this aborts what it has open and raises its epoch, so a commit that is
 * replayed for an earlier transaction cannot reach the next one.
 */
export function initProducer(cluster: Cluster, transaction?: TransactionSettings): Promise<ProducerIdentity> {
  const { transactionalId = null, timeout = 0 } = transaction ?? {};
  const init = cluster.protocol.initProducerIdV4.api.async;
  return cluster.retry(transaction ? `begin the transaction ${transactionalId}` : "get a producer id", async () => {
    const { producerId, producerEpoch } = await (transactionalId === null
      ? cluster.askAny((broker) => init(broker, null, timeout, -1n, -1))
      : init(await cluster.coordinator("transaction", transactionalId), transactionalId, timeout, -1n, -1));
    return { producerId, epoch: producerEpoch, transactionalId };
  });
}

/** Tells the coordinator of partitions that a transaction is about to write to. */
export async function addPartitions(
  cluster: Cluster,
  { transactionalId, producerId, epoch }: ProducerIdentity,
  partitions: readonly TopicPartition[],
): Promise<void> {
  const topics = byTopic(partitions, ({ partition }) => partition);
  const request = { transactionalId: transactionalId!, producerId, producerEpoch: epoch, verifyOnly: false, topics };
  await cluster.retry(`add ${topicsText(partitions)} to the transaction ${transactionalId}`, async () => {
    const coordinator = await cluster.coordinator("transaction", request.transactionalId);
    await cluster.protocol.addPartitionsToTxnV3.api.async(coordinator, [request]);
  });
}

/** Commits a transaction, from any process and any number of times, and says how it really ended. */
export async function commitTransaction(cluster: Cluster, transaction: Transaction): Promise<TransactionOutcome> {
  const { transactionalId, producerId, epoch } = transaction;
  try {
    await cluster.retry(`commit the transaction ${transactionalId}`, async () => {
      const coordinator = await cluster.coordinator("transaction", transactionalId);
      await cluster.protocol.endTxnV3.api.async(coordinator, transactionalId, producerId, epoch, true);
    });
    return "committed";
  } catch (error) {
    if (!(error instanceof KafkaInterruption && error.fenced)) throw error;
    return outcomeInLog(cluster, transaction.witness).catch((failure: unknown) => {
      // The topic is gone, or this user may not read it.
      if (failure instanceof KafkaError) return "unknown";
      throw failure;
    });
  }
}

/** Aborts whatever a transactional id has open, and fences its producer. */
export async function abortTransaction(cluster: Cluster, settings: TransactionSettings): Promise<void> {
  await initProducer(cluster, settings);
}

/** The ids of all open transactions that this user may see. */
export function openTransactions(cluster: Cluster): Promise<string[]> {
  const list = cluster.protocol.listTransactionsV0.api.async;
  return cluster.retry("list open transactions", async () => {
    const ids: string[] = [];
    for (const id of await cluster.brokerIds()) {
      const { transactionStates } = await list(await cluster.broker(id), ["Ongoing"], [], -1n, null);
      ids.push(...transactionStates.map((state) => state.transactionalId));
    }
    return ids;
  });
}

/** Being fenced follows a time-out and a successful commit alike. A record of the transaction tells them apart. */
async function outcomeInLog(cluster: Cluster, witness: PartitionOffset): Promise<TransactionOutcome> {
  const options = { isolation: "read-committed", maxWait: 0, partitionBytes: 1 } as const;
  const { protocol } = cluster;
  if ((await cluster.partitionCount(witness.topic)) <= witness.partition) return "unknown";
  const fetched = await cluster.retry(`read ${witness.topic} to see how a transaction ended`, async () => {
    const [leader] = (await cluster.byLeader([witness])).keys();
    const [answer] = await fetchFrom(protocol, await cluster.broker(leader!), [witness], options);
    // An earlier transaction that is still open hides the record.
    if (!answer!.outOfRange && answer!.end <= witness.offset) throw new protocol.ProtocolError("OFFSET_NOT_AVAILABLE");
    return answer!;
  });
  const holdsWitness = (aborted: typeof fetched.aborted): boolean =>
    [...readBatches(protocol, { ...fetched, aborted })].flat()[0]?.offset === witness.offset;
  if (!holdsWitness([])) return "unknown";
  return holdsWitness(fetched.aborted) ? "committed" : "aborted";
}
