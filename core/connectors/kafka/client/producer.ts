import type { KafkaCompression } from "./batch-layout.js";
import { BatchWriter, type ProducerIdentity, type RecordContent, sizeBound } from "./batch-writer.js";
import type { Cluster } from "./cluster.js";
import { nameOf, type PartitionOffset, type TopicPartition, topicsText } from "./partitions.js";
import { produceTo, type SealedBatch } from "./produce.js";
import { addPartitions, initProducer, type Transaction, type TransactionSettings } from "./transactions.js";

export interface ProducerOptions {
  readonly compression: KafkaCompression;
  readonly batchSize: number;
  /** Set to write everything in one transaction. */
  readonly transaction?: TransactionSettings;
}

interface PartitionQueue extends TopicPartition {
  readonly batches: BatchWriter[];
  sequence: number;
  inTransaction: boolean;
}

/** How long a batch that is not full waits for more records, in milliseconds. */
const LINGER = 5;
const BUFFER_BYTES = 8 << 20;
const SEQUENCE_RANGE = 2 ** 31;

/**
 * Writes records in order and once each, however often a request has to be repeated. It sends in rounds of one batch
 * for each partition. After a failure it sends nothing more, so part of a transaction is never taken for the whole.
 */
export class Producer {
  readonly #queues = new Map<string, (PartitionQueue | undefined)[]>();
  readonly #waiting = new Set<PartitionQueue>();
  #bufferedBytes = 0;
  #identity: ProducerIdentity | undefined;
  #lastWritten: PartitionOffset | undefined;
  #lingering: NodeJS.Timeout | undefined;
  #round: Promise<void> | undefined;
  #failure: { error: unknown } | undefined;

  constructor(
    private readonly cluster: Cluster,
    private readonly options: ProducerOptions,
  ) {}

  /** The transaction so far; undefined where nothing was written, or this producer has none. */
  get transaction(): Transaction | undefined {
    if (!this.#identity?.transactionalId || !this.#lastWritten) return undefined;
    const { transactionalId, producerId, epoch } = this.#identity;
    return { transactionalId, producerId, epoch, witness: this.#lastWritten };
  }

  /** Whether the buffer is full, so that the caller should wait for `drain`. */
  get full(): boolean {
    return this.#bufferedBytes >= BUFFER_BYTES;
  }

  /** Copies a record into its partition's batch. */
  send(topic: string, partition: number, record: RecordContent): void {
    this.throwIfFailed();
    const queue = this.#queues.get(topic)?.[partition] ?? this.#addQueue(topic, partition);
    let batch = queue.batches.at(-1);
    if (batch === undefined || batch.size + sizeBound(record) > this.options.batchSize) {
      if (batch) this.#startRound();
      else this.#lingering ??= setTimeout(() => this.#startRound(), LINGER);
      batch = new BatchWriter();
      queue.batches.push(batch);
      this.#waiting.add(queue);
      this.#bufferedBytes += batch.size;
    }
    const sizeBefore = batch.size;
    batch.append(record);
    this.#bufferedBytes += batch.size - sizeBefore;
  }

  /** Resolves once the buffer has room. */
  async drain(): Promise<void> {
    while (this.full) await this.#nextRound();
  }

  /** Resolves once the brokers hold every record. */
  async flush(): Promise<void> {
    this.throwIfFailed();
    while (this.#bufferedBytes > 0) await this.#nextRound();
  }

  throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error;
  }

  /** Sends nothing more. */
  discard(): void {
    clearTimeout(this.#lingering);
    this.#failure ??= { error: new Error("The Kafka producer was closed.") };
  }

  #addQueue(topic: string, partition: number): PartitionQueue {
    const queues = this.#queues.get(topic) ?? [];
    this.#queues.set(topic, queues);
    return (queues[partition] = { topic, partition, batches: [], sequence: 0, inTransaction: false });
  }

  async #nextRound(): Promise<void> {
    this.#startRound();
    await this.#round;
    this.throwIfFailed();
  }

  #startRound(): void {
    clearTimeout(this.#lingering);
    this.#lingering = undefined;
    if (this.#round || this.#failure || this.#waiting.size === 0) return;
    this.#round = this.#sendRound()
      .catch((error: unknown) => void (this.#failure = { error }))
      .then(() => {
        this.#round = undefined;
        this.#startRound();
      });
  }

  async #sendRound(): Promise<void> {
    const identity = await (this.#identity ?? initProducer(this.cluster, this.options.transaction));
    this.#identity = identity;
    const queues = [...this.#waiting];
    const joining = queues.filter((queue) => !queue.inTransaction);
    if (identity.transactionalId !== null && joining.length > 0) {
      await addPartitions(this.cluster, identity, joining);
      for (const queue of joining) queue.inTransaction = true;
    }
    const size = queues.reduce((sum, queue) => sum + queue.batches[0]!.size, 0);
    await this.#deliver(
      identity,
      queues.map((queue) => this.#takeBatch(queue, identity)),
    );
    this.#bufferedBytes -= size;
  }

  #takeBatch(queue: PartitionQueue, identity: ProducerIdentity): SealedBatch {
    const batch = queue.batches.shift()!;
    if (queue.batches.length === 0) this.#waiting.delete(queue);
    const bytes = batch.seal(this.cluster.protocol, this.options.compression, identity, queue.sequence);
    queue.sequence = (queue.sequence + batch.count) % SEQUENCE_RANGE;
    return { topic: queue.topic, partition: queue.partition, bytes };
  }

  /** A batch that is sent again keeps its sequence number, by which the broker knows it. */
  async #deliver({ transactionalId }: ProducerIdentity, batches: readonly SealedBatch[]): Promise<void> {
    const { cluster } = this;
    const unsent = new Map(batches.map((batch) => [nameOf(batch), batch]));
    await cluster.retry(`write to ${topicsText(batches)}`, async () => {
      const requests = [...(await cluster.byLeader([...unsent.values()]))].map(async ([leader, led]) => {
        for (const written of await produceTo(cluster.protocol, await cluster.broker(leader), transactionalId, led)) {
          unsent.delete(nameOf(written));
          this.#lastWritten = written;
        }
      });
      await Promise.allSettled(requests);
      await Promise.all(requests);
    });
  }
}
