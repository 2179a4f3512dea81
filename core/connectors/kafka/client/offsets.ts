import type { Cluster } from "./cluster.js";
import { ISOLATION_LEVELS, type KafkaIsolation } from "./fetch.js";
import { byTopic, nameOf, type PartitionOffset, type TopicPartition, topicsText } from "./partitions.js";

const SPECIAL_TIMES = { latest: -1n, earliest: -2n } as const;
const CONSUMER = -1;

/**
 * Offsets by partition name: the log's start, its end, or the first record at or after a time. A partition with no
 * such record is left out.
 */
export function listOffsets(
  cluster: Cluster,
  partitions: readonly TopicPartition[],
  time: "earliest" | "latest" | number,
  isolation: KafkaIsolation,
): Promise<Map<string, number>> {
  const timestamp = typeof time === "number" ? BigInt(Math.max(0, time)) : SPECIAL_TIMES[time];
  const list = cluster.protocol.listOffsetsV5.api.async;
  return cluster.retry(`look up offsets of ${topicsText(partitions)}`, async () => {
    const offsets = new Map<string, number>();
    for (const [leader, led] of await cluster.byLeader(partitions)) {
      const asked = byTopic(led, ({ partition }) => ({ partitionIndex: partition, currentLeaderEpoch: -1, timestamp }));
      const { topics } = await list(await cluster.broker(leader), CONSUMER, ISOLATION_LEVELS[isolation], asked);
      collect(offsets, topics, (answer) => answer.offset);
    }
    return offsets;
  });
}

/** A group's offsets by partition name. A partition for which it has none is left out. */
export function committedOffsets(
  cluster: Cluster,
  groupId: string,
  partitions: readonly TopicPartition[],
): Promise<Map<string, number>> {
  const topics = byTopic(partitions, ({ partition }) => partition).map(({ name, partitions }) => ({
    name,
    partitionIndexes: partitions,
  }));
  return cluster.retry(`read the offsets of the group ${groupId}`, async () => {
    const coordinator = await cluster.coordinator("group", groupId);
    const response = await cluster.protocol.offsetFetchV7.api.async(coordinator, [{ groupId, topics }], true);
    return collect(new Map(), response.topics, (answer) => answer.committedOffset);
  });
}

/** Stores offsets for a group without joining it. */
export async function commitOffsets(
  cluster: Cluster,
  groupId: string,
  offsets: readonly PartitionOffset[],
): Promise<void> {
  const topics = byTopic(offsets, ({ partition, offset }) => ({
    partitionIndex: partition,
    committedOffset: BigInt(offset),
    committedLeaderEpoch: -1,
  }));
  await cluster.retry(`commit offsets to the group ${groupId}`, async () => {
    const coordinator = await cluster.coordinator("group", groupId);
    await cluster.protocol.offsetCommitV7.api.async(coordinator, groupId, -1, "", null, topics);
  });
}

function collect<Answer extends { partitionIndex: number }>(
  offsets: Map<string, number>,
  topics: readonly { name: string; partitions: Answer[] }[],
  offsetOf: (answer: Answer) => bigint,
): Map<string, number> {
  for (const { name: topic, partitions } of topics) {
    for (const answer of partitions) {
      const offset = Number(offsetOf(answer));
      if (offset >= 0) offsets.set(nameOf({ topic, partition: answer.partitionIndex }), offset);
    }
  }
  return offsets;
}
