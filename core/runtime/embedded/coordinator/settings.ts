import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { inspect } from "node:util";
import { checkOneOf } from "../../../stream/arguments.js";
import type { RecoveryConfig, RestartStrategy } from "../../../stream/graph/recovery-config.js";
import { UserError } from "../../../support/user-error.js";

/** A job's recovery settings, checked, and with every default filled in. */
export interface RecoverySettings {
  readonly checkpointDirectory: string | undefined;
  /** Infinity where the job takes no regular checkpoints. */
  readonly checkpointInterval: number;
  readonly checkpointTimeout: number;
  readonly retainedCheckpoints: number;
  readonly tolerableCheckpointFailures: number;
  readonly savepointDirectory: string;
  readonly savepointAtEnd: boolean;
  readonly restore: string | undefined;
  readonly allowNonRestoredState: boolean;
  readonly restartStrategy: RestartStrategy;
  readonly failover: "region" | "all";
  readonly threads: number;
}

const RESTART_OPTIONS: Readonly<Record<RestartStrategy["kind"], readonly string[]>> = {
  none: [],
  "fixed-delay": ["attempts", "delay"],
  "failure-rate": ["maxFailures", "interval", "delay"],
  "exponential-delay": ["initialDelay", "maxDelay", "multiplier", "jitter", "resetAfter", "attempts"],
};

/** Flink's default never gives up. One machine has no cluster to watch it, so a lasting fault ends the process. */
const DEFAULT_RESTART: RestartStrategy = { kind: "exponential-delay", attempts: 5, resetAfter: 60_000 };

/** Throws a `UserError` for a setting that makes no sense. */
export function recoverySettingsOf(config: RecoveryConfig): RecoverySettings {
  const checkpointDirectory =
    config.checkpointDirectory === undefined ? undefined : resolve(config.checkpointDirectory);
  const checkpointInterval = config.checkpointInterval ?? (checkpointDirectory === undefined ? Infinity : 10_000);
  const checkpointing = checkpointInterval !== Infinity;
  if (config.restore === "latest" && checkpointDirectory === undefined) {
    throw new UserError(
      `Restoring "latest" needs a checkpoint folder to look in. Add --checkpoint-dir DIR, or set checkpointDirectory.`,
    );
  }
  return {
    checkpointDirectory,
    checkpointInterval: atLeast(1, "checkpointInterval", checkpointInterval),
    checkpointTimeout: atLeast(1, "checkpointTimeout", config.checkpointTimeout ?? 600_000),
    retainedCheckpoints: atLeast(1, "retainedCheckpoints", config.retainedCheckpoints ?? 2),
    tolerableCheckpointFailures: atLeast(0, "tolerableCheckpointFailures", config.tolerableCheckpointFailures ?? 0),
    savepointDirectory: resolve(config.savepointDirectory ?? join(checkpointDirectory ?? ".", "savepoints")),
    savepointAtEnd: config.savepointAtEnd ?? false,
    restore: config.restore,
    allowNonRestoredState: config.allowNonRestoredState ?? false,
    restartStrategy: checkStrategy(config.restartStrategy ?? (checkpointing ? DEFAULT_RESTART : { kind: "none" })),
    failover: checkOneOf("failover", config.failover ?? "region", ["region", "all"]),
    threads: Math.floor(atLeast(1, "threads", config.threads ?? Math.max(16, availableParallelism()))),
  };
}

function checkStrategy(strategy: RestartStrategy): RestartStrategy {
  const { kind, ...options } = strategy;
  const known = RESTART_OPTIONS[checkOneOf("restartStrategy.kind", kind, Object.keys(RESTART_OPTIONS))];
  for (const [name, value] of Object.entries<unknown>(options)) {
    if (value === undefined) continue;
    if (!known.includes(name)) {
      throw new UserError(`The ${kind} restart strategy has no "${name}". It takes: ${known.join(", ") || "nothing"}.`);
    }
    atLeast(name === "multiplier" ? 1 : 0, `restartStrategy.${name}`, value);
  }
  return strategy;
}

function atLeast(least: number, name: string, value: unknown): number {
  if (typeof value === "number" && value >= least) return value;
  throw new UserError(`${name} must be a number of at least ${least}, but is ${inspect(value)}.`);
}
