import type { JobPlan } from "../../../stream/graph/plan.js";
import type { Deployment, TaskMessage, ThreadCommand } from "../protocol.js";
import { Exchange } from "../task/exchange.js";
import { Task } from "../task/task.js";
import { TimeSlice } from "../task/time-slice.js";

const STATUS_INTERVAL_MS = 500;

/** Runs the tasks of one thread, which may be a worker or the caller's own. */
export class TaskHost {
  private readonly regions = new Map<number, { readonly tasks: readonly Task[]; readonly exchange: Exchange }>();
  private readonly slice = new TimeSlice();
  // It also keeps the process alive while every task waits.
  private readonly statusTimer = setInterval(() => {
    for (const task of this.tasks()) task.reportStatus();
  }, STATUS_INTERVAL_MS);

  constructor(
    private readonly plan: JobPlan,
    private readonly thread: number,
    private readonly post: (message: TaskMessage) => void,
  ) {}

  handle(command: ThreadCommand): void {
    if (command.type === "deploy") this.deploy(command.deployment);
    else if (command.type === "cancel") this.cancel(command.region);
    else if (command.type === "noteValues") for (const task of this.tasks()) task.hear(command);
    else for (const task of this.tasks()) task.command(command);
  }

  close(): void {
    clearInterval(this.statusTimer);
    for (const region of this.regions.keys()) this.cancel(region);
  }

  private deploy(deployment: Deployment): void {
    const { plan, slice } = this;
    const exchange = new Exchange(this.thread, deployment);
    const tasks = deployment.tasks.map(
      (address) =>
        new Task(address, {
          plan,
          deployment,
          exchange,
          slice,
          report: (report) => this.post({ ...address, attempt: deployment.attempt, report }),
        }),
    );
    this.regions.set(deployment.region, { tasks, exchange });
    for (const task of tasks) void task.run();
  }

  private cancel(region: number): void {
    const running = this.regions.get(region);
    this.regions.delete(region);
    running?.exchange.close();
    for (const task of running?.tasks ?? []) void task.close();
  }

  private tasks(): Task[] {
    return [...this.regions.values()].flatMap(({ tasks }) => tasks);
  }
}
