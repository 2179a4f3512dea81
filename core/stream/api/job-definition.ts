import type { JobConfig } from "../graph/config.js";
import type { JobGraph } from "../graph/job-graph.js";
import { nextStateSerial } from "../state/known-states.js";
import type { StreamEnvironment } from "./environment.js";

/** What a job is given besides its environment. */
export interface JobContext {
  /** The arguments that follow the job's file on the command line. */
  readonly args: readonly string[];
}

/** Adds a job's operators to `env`. It runs once in every worker, and must build the same graph each time. */
export type JobBuilder<Environment> = (env: Environment, context: JobContext) => unknown;

/** A job that a runner can build: the default export of a job's file. */
export interface JobDefinition {
  readonly [Symbol.toStringTag]: "JobDefinition";
  /**
   * Builds the job in a new environment.
   * @internal
   */
  createGraph(args?: readonly string[]): Promise<JobGraph>;
}

// State descriptors made since the last job was defined count as the next one's.
let firstUnclaimedState = 0;

/** Defines a job over environments from `createEnvironment`. */
export function createJobDefinition<Environment extends StreamEnvironment>(
  createEnvironment: (config: JobConfig) => Environment,
  build: JobBuilder<Environment>,
  config: JobConfig = {},
): JobDefinition {
  const firstState = firstUnclaimedState;
  firstUnclaimedState = nextStateSerial();
  return {
    [Symbol.toStringTag]: "JobDefinition",
    async createGraph(args = []) {
      const env = createEnvironment(config);
      await build(env, { args });
      firstUnclaimedState = nextStateSerial();
      return env.getJobGraph(firstState);
    },
  };
}

/** Whether a module's export is a job, also one from another copy of this package. */
export function isJobDefinition(value: unknown): value is JobDefinition {
  return typeof value === "object" && value !== null && typeof (value as JobDefinition).createGraph === "function";
}
