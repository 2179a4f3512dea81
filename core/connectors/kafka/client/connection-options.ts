import type { ConnectionOptions as TlsOptions } from "node:tls";
import { checkInteger, checkOneOf } from "../../../stream/arguments.js";
import { UserError } from "../../../support/user-error.js";

/** A secret, or a function that is asked for it at each sign-in. */
export type KafkaSecret = string | (() => string | Promise<string>);

/** How to sign in to the brokers. */
export type KafkaSasl =
  | {
      readonly mechanism: "PLAIN" | "SCRAM-SHA-256" | "SCRAM-SHA-512";
      readonly username: KafkaSecret;
      readonly password: KafkaSecret;
    }
  | { readonly mechanism: "OAUTHBEARER"; readonly token: KafkaSecret };

/** How to reach a Kafka cluster. */
export interface KafkaConnectionOptions {
  /** `host:port` of one or more brokers, as a list or separated by commas. */
  readonly brokers: string | readonly string[];
  /** The name that brokers log and apply quotas to. Default: `wirelock`. */
  readonly clientId?: string;
  /** `true` to trust the system's authorities, or the options of Node's `tls.connect`. */
  readonly tls?: boolean | TlsOptions;
  readonly sasl?: KafkaSasl;
  /** How long to try for the first contact, in milliseconds. Default: 10 seconds. */
  readonly connectTimeout?: number;
  /** How long to keep trying once the cluster has been reached, in milliseconds. Default: 2 minutes. */
  readonly outageTimeout?: number;
}

/** Where one broker listens. */
export interface BrokerAddress {
  readonly host: string;
  readonly port: number;
}

export const DEFAULT_CONNECT_TIMEOUT = 10_000;
export const DEFAULT_OUTAGE_TIMEOUT = 120_000;

const DEFAULT_PORT = 9092;
const ADDRESS = /^(?:[A-Za-z_]+:\/\/)?(?:\[(?<ipv6>[\da-fA-F:.]+)\]|(?<name>[\w.-]+))(?::(?<port>\d{1,5}))?$/;
const MECHANISMS = ["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512", "OAUTHBEARER"];

/** The addresses in the `brokers` option. */
export function parseBrokers(brokers: string | readonly string[] | undefined): BrokerAddress[] {
  const entries = [brokers ?? []].flat().flatMap((entry) => entry.split(/[\s,]+/).filter(Boolean));
  if (entries.length === 0) throw new UserError('Kafka: "brokers" is empty. Give at least one, as "host:port".');
  return entries.map((entry) => {
    const { ipv6, name, port = DEFAULT_PORT } = ADDRESS.exec(entry)?.groups ?? {};
    const host = ipv6 ?? name;
    if (host === undefined || Number(port) < 1 || Number(port) > 0xffff) {
      throw new UserError(`Kafka: ${JSON.stringify(entry)} is not a broker's address. Write it as "host:port".`);
    }
    return { host, port: Number(port) };
  });
}

/** Refuses options that cannot work, before any job runs. */
export function checkConnectionOptions(options: KafkaConnectionOptions): void {
  parseBrokers(options.brokers);
  checkPositive("connectTimeout", options.connectTimeout);
  checkPositive("outageTimeout", options.outageTimeout);
  if (options.sasl) checkChoice("sasl.mechanism", options.sasl.mechanism, MECHANISMS);
}

/** Refuses an option that is given, but is no positive 32-bit integer. */
export function checkPositive(name: string, value: number | undefined): void {
  if (value !== undefined) checkInteger(`Kafka: "${name}"`, value, 1, 2 ** 31 - 1);
}

/** Refuses an option that is given, but is none of `choices`. */
export function checkChoice(name: string, value: string | undefined, choices: readonly string[]): void {
  if (value !== undefined) checkOneOf(`Kafka: "${name}"`, value, choices);
}

/** Refuses a name that Kafka allows for no topic. */
export function checkTopicName(topic: unknown): void {
  if (typeof topic === "string" && /^[\w.-]{1,249}$/.test(topic)) return;
  throw new UserError(
    `Kafka: ${JSON.stringify(topic)} is not a topic name. Use 1 to 249 letters, digits, dots, hyphens and underscores.`,
  );
}
