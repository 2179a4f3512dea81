import { checkInteger, checkObject } from "../arguments.js";
import type { BadRecord } from "../connector/bad-record.js";
import type { Sink } from "../connector/sink.js";
import type { Source } from "../connector/source.js";
import type { JobConfig } from "../graph/config.js";
import type { JobGraph, OperatorNode } from "../graph/job-graph.js";
import { MAX_KEY_GROUPS } from "../graph/key-groups.js";
import type { SourceSpec } from "../graph/operator-spec.js";
import { splitsState } from "../state/built-in.js";
import { KnownStates, nextStateSerial } from "../state/known-states.js";
import { WatermarkStrategy } from "../time/watermark-strategy.js";
import { type DataStream, OperatorStream } from "./data-stream.js";
import type { OutputTag } from "./output-tag.js";
import { eraseInfo } from "./stream-origin.js";

/** How a source is read. */
export interface SourceOptions<T> {
  /** Gives records their event time, with a watermark for each split. */
  readonly watermarks?: WatermarkStrategy<T> | undefined;
  /** Sends records that cannot be read to a side output of the source. Without it, they fail the job. */
  readonly badRecords?: OutputTag<BadRecord> | undefined;
}

/** Gathers the operators and settings of a job. Subclasses add the built-in connectors, and ways to run it. */
export abstract class StreamEnvironment {
  private readonly nodes: OperatorNode[] = [];
  private readonly firstState = nextStateSerial();
  private settings: JobConfig;

  constructor(config: JobConfig = {}) {
    this.settings = { ...config };
  }

  /** What the job's code has set so far. */
  get config(): Readonly<JobConfig> {
    return this.settings;
  }

  /** Changes some settings. */
  configure(config: JobConfig): this {
    this.settings = { ...this.settings, ...config };
    return this;
  }

  /** The number of subtasks of operators that set none. It wins over the command line's. */
  setParallelism(parallelism: number): this {
    return this.configure({ parallelism: checkInteger("The parallelism", parallelism, 1, MAX_KEY_GROUPS) });
  }

  /** The number of key groups of operators that set none. */
  setMaxParallelism(maxParallelism: number): this {
    return this.configure({ maxParallelism: checkInteger("The max parallelism", maxParallelism, 1, MAX_KEY_GROUPS) });
  }

  /** Reads a source. The second argument may be just a watermark strategy. */
  fromSource<T, Position>(
    source: Source<T, Position>,
    options: SourceOptions<NoInfer<T>> | WatermarkStrategy<NoInfer<T>> = {},
  ): OperatorStream<T> {
    const { watermarks, badRecords }: SourceOptions<T> =
      options instanceof WatermarkStrategy ? { watermarks: options } : options;
    checkObject("fromSource needs a source", source, "open");
    checkObject(`Source "${source.name}" needs type information as its positionInfo`, source.positionInfo, "encode");
    if (watermarks) checkObject("The watermarks option needs a WatermarkStrategy", watermarks, "settings");
    const spec = { kind: "source", source, watermarks: watermarks?.settings, badRecords } as unknown as SourceSpec;
    const info = eraseInfo(source.name, source.info);
    const states = [splitsState(spec.source.positionInfo)];
    return new OperatorStream(this, this.addNode({ name: source.name, spec, inputs: [], states, info }));
  }

  /**
   * The job so far. State descriptors from serial number `firstState` on count as this job's.
   * @internal
   */
  getJobGraph(firstState: number = this.firstState): JobGraph {
    const knownStates = new KnownStates(firstState, this.firstState);
    return { config: this.settings, nodes: [...this.nodes], knownStates };
  }

  /** @internal */
  addNode(description: Omit<OperatorNode, "site">): OperatorNode {
    const node = { ...description, site: new Error(`Operator "${description.name}" was made here.`) };
    this.nodes.push(node);
    return node;
  }

  /**
   * The sink behind `print`.
   * @internal
   */
  abstract createPrintSink(label: string | undefined): Sink<unknown>;

  /**
   * Runs the job, and yields the records of `stream`.
   * @internal
   */
  abstract collect<T>(stream: DataStream<T>, options: { readonly signal?: AbortSignal }): AsyncIterable<T>;
}
