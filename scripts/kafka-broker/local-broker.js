// A real Apache Kafka broker on loopback, for the tests, the benchmark and the example. It needs a JDK and Maven.
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Cluster } from "../../dist/core/connectors/kafka/client/cluster.js";
import { listOffsets } from "../../dist/core/connectors/kafka/client/offsets.js";
import { buildModule } from "../../dist/core/jvm/build.js";
import { JvmProcess, LIGHT_JVM_ARGS } from "../../dist/core/jvm/process.js";

const CLUSTER_ID = "V2lyZWxvY2tMb2NhbEthZg";
const HOST = "127.0.0.1";

const SETTINGS = {
  "controller.listener.names": "CONTROLLER",
  "inter.broker.listener.name": "PLAIN",
  "log.dirs": "data",
  "auto.create.topics.enable": false,
  // Records with old event times must not expire at once.
  "log.retention.ms": -1,
  "log.index.size.max.bytes": 1 << 20,
  "log.cleaner.dedupe.buffer.size": 4 << 20,
  "offsets.topic.replication.factor": 1,
  "offsets.topic.num.partitions": 1,
  "transaction.state.log.replication.factor": 1,
  "transaction.state.log.min.isr": 1,
  "transaction.state.log.num.partitions": 1,
  "transaction.abort.timed.out.transaction.cleanup.interval.ms": 500,
  "group.initial.rebalance.delay.ms": 0,
  "broker.heartbeat.interval.ms": 500,
  "broker.session.timeout.ms": 4000,
};

export class LocalBroker {
  #process;

  /**
   * Starts a broker with empty storage, on free ports.
   * @param {object} [options]
   * @param {Record<string, string>} [options.listeners] More listeners than `PLAIN`: their protocols, by name.
   * @param {Record<string, string>} [options.advertised] Addresses that clients are given in place of the real ones.
   * @param {Record<string, unknown>} [options.settings] Broker properties.
   * @param {string[]} [options.formatArgs] More arguments for the storage tool.
   * @param {readonly string[]} [options.jvmArgs]
   * @param {LocalBroker} [options.joins] The broker whose cluster this one joins as node 2.
   */
  static async start({ listeners = {}, advertised = {}, settings = {}, formatArgs = [], jvmArgs, joins } = {}) {
    const protocols = { PLAIN: "PLAINTEXT", CONTROLLER: "PLAINTEXT", ...listeners };
    const names = Object.keys(protocols).filter((name) => !joins || name !== "CONTROLLER");
    const addresses = await freeAddresses(names);
    const folder = mkdtempSync(join(tmpdir(), "wirelock-kafka-"));
    const properties = {
      ...SETTINGS,
      "process.roles": joins ? "broker" : "broker,controller",
      "node.id": joins ? 2 : 1,
      "controller.quorum.voters": `1@${(joins?.addresses ?? addresses).CONTROLLER}`,
      listeners: names.map((name) => `${name}://${addresses[name]}`),
      "advertised.listeners": names.map((name) => `${name}://${advertised[name] ?? addresses[name]}`),
      "listener.security.protocol.map": Object.entries(protocols).map((entry) => entry.join(":")),
      ...settings,
    };
    const lines = Object.entries(properties).map(([name, value]) => `${name}=${value}\n`);
    writeFileSync(join(folder, "server.properties"), lines.join(""));
    const broker = new LocalBroker(addresses, {
      module: await buildModule({ name: "kafka-broker", directory: import.meta.dirname, neededBy: "A local broker" }),
      mainClass: "wirelock.kafka.Broker",
      args: ["server.properties", "format", "-g", "-c", "server.properties", "-t", CLUSTER_ID, ...formatArgs],
      jvmArgs: [...(jvmArgs ?? [...LIGHT_JVM_ARGS, "-Xmx384m"]), "-Djava.net.preferIPv4Stack=true"],
      cwd: folder,
    });
    await broker.launch();
    return broker;
  }

  constructor(addresses, jvm) {
    /** `host:port` by listener. */
    this.addresses = addresses;
    this.address = addresses.PLAIN;
    this.jvm = jvm;
  }

  /** Starts the process; after `kill`, on the same ports and data. */
  async launch() {
    this.#process = new JvmProcess(this.jvm);
    await this.#process.waitForLog(/Kafka Server started/);
  }

  /** Ends the process as a crash would. */
  kill() {
    return this.#process.kill();
  }

  /** Ends the process and deletes its data. */
  async stop() {
    await this.kill();
    rmSync(this.jvm.cwd, { recursive: true, force: true });
  }

  /**
   * Creates a topic, and waits until it can be used.
   * @param {string} name
   * @param {{ partitions?: number, configs?: Record<string, string>, replicas?: number[][] }} [options] `replicas`
   * lists the node ids of each partition, its leader first.
   */
  createTopic(name, { replicas, partitions = replicas?.length ?? 1, configs = {} } = {}) {
    const topic = {
      name,
      numPartitions: replicas ? -1 : partitions,
      replicationFactor: replicas ? -1 : 1,
      assignments: (replicas ?? []).map((brokerIds, partitionIndex) => ({ partitionIndex, brokerIds })),
      configs: Object.entries(configs).map(([name, value]) => ({ name, value })),
    };
    return this.administer(async (protocol, connection, cluster) => {
      await protocol.createTopicsV5.api.async(connection, [topic], 30_000, false);
      const all = Array.from({ length: partitions }, (_, partition) => ({ topic: name, partition }));
      await listOffsets(cluster, all, "latest", "read-uncommitted");
      return name;
    });
  }

  /** Runs `work` with the client's exports and a connection to this broker. */
  async administer(work) {
    const cluster = await Cluster.connect({ brokers: this.address, connectTimeout: 60_000 });
    try {
      return await cluster.askAny((connection) => work(cluster.protocol, connection, cluster));
    } finally {
      cluster.close();
    }
  }
}

/** A loopback address that nothing listens on, for each name. */
export async function freeAddresses(names) {
  const servers = names.map(() => createServer().listen(0, HOST));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const entries = servers.map((server, index) => [names[index], `${HOST}:${server.address().port}`]);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return Object.fromEntries(entries);
}
