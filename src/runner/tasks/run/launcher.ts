import type { Host } from "../../../core/dispatch/host/host.js";
import type { Invocation } from "../../../core/dispatch/invocation.js";
import { perform } from "../../../core/dispatch/perform.js";
import { isRecorded, type Scheduler } from "../../engine/index.js";
import { serviceOf } from "../api/traits.js";
import type { Trace } from "../output/trace.js";
import type { Resolver } from "../plan/resolver.js";
import type { PlannedTask } from "../plan/task.js";
import type { Services } from "../services/services.js";
import type { Bodies } from "./bodies.js";
import type { LockedTask, Recorder } from "./recorder.js";
import type { RunSettings } from "./settings.js";
import { ShellLines } from "./shell-lines.js";

/** How dispatch goes on with a command, once its steps allow it. */
export type Next = (args?: unknown[]) => Promise<unknown>;

/** In an ordinary program, the command that dispatch is running, and how to go on with it. */
export interface Main {
  readonly task: PlannedTask;
  readonly next?: Next;
}

/** The run that a body is part of. */
interface Run {
  readonly scheduler: Scheduler<PlannedTask>;
  readonly named: readonly PlannedTask[];
  readonly main: Main | undefined;
  readonly recorder: Recorder | undefined;
  readonly trace: Trace | undefined;
  openRecorder(): Promise<Recorder>;
  fail(error: unknown, task: PlannedTask, invocation: Invocation): Promise<unknown>;
}

type Work = () => Promise<unknown>;

/** Runs a task's body inside all that goes round it: from the outside in, its streams, its record and its services. */
export class Launcher {
  /** Loaded only for a run that has services. */
  services: Services | undefined;

  constructor(
    private readonly run: Run,
    private readonly host: Host,
    private readonly resolver: Resolver,
    private readonly bodies: Bodies,
    private readonly settings: RunSettings,
  ) {}

  async start(
    task: PlannedTask,
    invocation: Invocation,
    locked: LockedTask | undefined,
    reason: string,
  ): Promise<unknown> {
    const { main, trace } = this.run;
    const { jobs, output: style } = this.settings;
    const body: Next = (task === main?.task && main.next) || ((args) => perform(invocation, args));
    const work = () => this.runBody(invocation, locked, body, (whole) => this.amongServices(task, invocation, whole));
    // A service's streams outlast this call.
    const isApart = (jobs > 1 || style !== "lines") && !serviceOf(task.route.spec.steps);
    let ok = false;
    trace?.start(task, reason);
    try {
      const value = await (isApart ? this.bodies.printing(invocation, { name: task.name, style }, work) : work());
      ok = true;
      return value;
    } finally {
      trace?.end(task, ok);
    }
  }

  /** Runs a task's body for another task, whatever its record says. What it leaves half-written must be stale too. */
  async execute(task: PlannedTask, actor: PlannedTask, body: Next): Promise<unknown> {
    const recorder = isRecorded(task) ? await this.run.openRecorder() : this.run.recorder;
    const locked = isRecorded(task) ? await recorder?.lock(recorder.builds.examine(task), actor) : undefined;
    recorder?.noteExecuted(actor, task);
    try {
      return await this.runBody(task.checked, locked, body);
    } finally {
      if (locked) recorder?.unlock(locked);
    }
  }

  /** Sees to the services, at the end of a run. */
  async finish(ok: boolean): Promise<void> {
    if (this.services || this.bodies.services.size) await (await this.openServices()).finish(ok);
  }

  /** A service's body goes on after this has resolved. Any other fails with the services that it needs. */
  private async amongServices(task: PlannedTask, invocation: Invocation, body: Work): Promise<unknown> {
    const service = serviceOf(task.route.spec.steps);
    if (service) return (await this.openServices()).start(task, invocation, service, body);
    const value = await (this.services?.guard(task, invocation, body) ?? body());
    this.services?.check(task);
    return value;
  }

  /** Runs a body, as a recorded build if its task has a record. */
  private async runBody(
    invocation: Invocation,
    locked: LockedTask | undefined,
    body: Next,
    around = (whole: Work) => whole(),
  ) {
    const { recorder } = this.run;
    const lines = new ShellLines();
    const whole = (args: unknown[]) =>
      around(() => this.bodies.run(invocation, lines, locked !== undefined, () => body(args)));
    try {
      return await (locked && recorder
        ? recorder.build(locked, invocation, lines, whole)
        : whole(invocation.arguments()));
    } finally {
      if (!locked) this.resolver.loaded?.files.noteWrites();
    }
  }

  private async openServices(): Promise<Services> {
    const { Services } = await import("../services/services.js");
    if (this.services) return this.services;
    const { host, bodies, run } = this;
    const { scheduler, named, main } = run;
    const { output: style, watch } = this.settings;
    const signatureOf = watch ? async (task: PlannedTask) => (await run.openRecorder()).signatureOf(task) : undefined;
    this.services = new Services({ host, bodies, scheduler, style, named, signatureOf, fail: run.fail.bind(run) });
    if (main && !main.next) this.services.finishAfter(main.task.checked);
    return this.services;
  }
}
