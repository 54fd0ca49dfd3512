import type { Host } from "../../../core/dispatch/host/host.js";
import type { Invocation } from "../../../core/dispatch/invocation.js";
import { CommandError } from "../../../core/errors/index.js";
import { quote } from "../../../support/text/escape.js";
import type { Scheduler } from "../../engine/index.js";
import type { ServiceSettings } from "../api/types.js";
import type { PlannedTask } from "../plan/task.js";
import type { TaskRuntime } from "../run/runtime.js";
import type { OutputStyle } from "../run/settings.js";
import { Readiness } from "./readiness.js";
import { type Running, Service, type ServiceFailure } from "./service.js";

/** What a run lends to its services. */
export interface Run {
  readonly host: Host;
  readonly runtime: TaskRuntime;
  readonly scheduler: Scheduler<PlannedTask>;
  readonly style: OutputStyle;
  /** The tasks that were asked for. */
  readonly named: readonly PlannedTask[];
  /** When watching, a hash of all that a service is started from. It then outlasts the run, until that changes. */
  readonly signatureOf: ((task: PlannedTask) => Promise<string>) | undefined;
  /** Fails the run. */
  fail(error: unknown, task: PlannedTask, invocation: Invocation): Promise<unknown>;
}

/** Keeps the services of one run up for as long as they are needed. */
export class Services {
  /** The tasks of this run whose services it has started or found running. */
  private readonly tasks = new Map<string, PlannedTask>();
  private readonly ended = new Set<PlannedTask>();
  private readonly lost = new Set<PlannedTask>();
  /** A task that was last seen to need each service, which spares most searches. */
  private readonly holders = new Map<PlannedTask, PlannedTask>();
  private readonly dependants = new Map<AbortController, PlannedTask>();
  private hasStubborn = false;

  constructor(private readonly run: Run) {}

  /** Resolves when the service is ready. */
  async start(task: PlannedTask, invocation: Invocation, settings: ServiceSettings, body: () => Promise<unknown>) {
    const { runtime, scheduler, style } = this.run;
    this.check(task);
    const signature = await this.run.signatureOf?.(task);
    const old = runtime.services.get(task.id);
    this.tasks.set(task.id, task);
    this.ended.delete(task);
    if (old && signature !== undefined && old.signature === signature && !old.service.isStopping) {
      old.owner = this;
      return;
    }
    if (old) await this.stop(old);

    const readiness = new Readiness(settings);
    await readiness.claimPort(runtime.ports);
    // A group would hold its output back for as long as it runs.
    const printing = {
      name: task.name,
      style: style === "group" ? "prefix" : style,
      hear: readiness.onOutput,
    } as const;
    const service = new Service(task, invocation, runtime, () => runtime.withOwnStreams(invocation, printing, body));
    service.ended.then(() => runtime.ports.delete(settings.port));
    await scheduler.releaseSlotDuring(task, () => service.becomeReady(readiness)).finally(() => this.note(service));
    const gone = service.ended.then((failure) => running.owner.onServiceEnded(running, failure));
    const running: Running = { service, signature, owner: this, gone };
    runtime.services.set(task.id, running);
    runtime.status(`${task.name} is ready`);
  }

  /** Runs a task's body, which is told to stop and fails if a service that it needs ends meanwhile. */
  async guard(task: PlannedTask, invocation: Invocation, body: () => Promise<unknown>): Promise<unknown> {
    const { runtime } = this.run;
    if (!task.prerequisites.some(({ id }) => this.tasks.has(id))) return body();
    this.check(task);
    const controller = runtime.signalFor(invocation);
    this.dependants.set(controller, task);
    try {
      return await body();
    } catch (error) {
      this.check(task);
      throw error;
    } finally {
      this.dependants.delete(controller);
      runtime.releaseSignal(controller);
    }
  }

  /** Throws if a service that a task needs or has invoked has ended by itself. */
  check(task: PlannedTask): void {
    const error = this.lost.size ? this.errorOf(task) : undefined;
    if (error) throw error;
  }

  /** Stops the services that nothing needs any more, now that a task has ended. */
  async release(task: PlannedTask): Promise<void> {
    const { runtime, scheduler, named, signatureOf } = this.run;
    if (signatureOf || runtime.services.has(task.id)) return;
    this.ended.add(task);
    // A service has started after those that it needs.
    for (const running of [...runtime.services.values()].reverse()) {
      const own = running.service.task;
      if (running.service.isStopping || named.includes(own) || this.isNeeded(own)) continue;
      // Code may yet invoke a task that needs it, and it then starts again.
      scheduler.reset(own);
      await this.stop(running);
      runtime.status(`stopped ${own.name}, which is no longer needed`);
    }
  }

  /** At the end of a run: those that were named go on until an interruption, or until one of them ends. */
  async finish(ok: boolean): Promise<void> {
    const { runtime, host, named, signatureOf } = this.run;
    const all = () => [...runtime.services.values()];
    if (ok && !signatureOf && !this.lost.size && named.some(({ id }) => runtime.services.has(id))) {
      await Promise.race(all().map(({ gone }) => gone));
    }
    const stays = (running: Running) => signatureOf && !host.aborted && (!ok || running.owner === this);
    for (const running of all().reverse()) if (!stays(running)) await this.stop(running);
    // What such a body holds open would keep the process from ending.
    if (this.hasStubborn && host.ownsProcess) setTimeout(() => process.exit(process.exitCode || 1), 100).unref();
  }

  /** For a command without task decorators, of whose end nothing tells. */
  finishAfter(command: Invocation): void {
    const timer = setInterval(() => {
      if (!command.closing) return;
      clearInterval(timer);
      void this.finish(false);
    }, 50).unref();
  }

  private isNeeded(service: PlannedTask): boolean {
    const { runtime, scheduler } = this.run;
    if ([...runtime.services.values()].some((other) => other.service.task.prerequisites.includes(service))) return true;
    const isOpen = (task: PlannedTask) => !this.ended.has(task) && !scheduler.hasEnded(task);
    const last = this.holders.get(service);
    const holder = last && isOpen(last) ? last : scheduler.dependantsOf(service).findLast(isOpen);
    if (holder) this.holders.set(service, holder);
    return holder !== undefined;
  }

  /** Stops a service, after those that need it. */
  private async stop(running: Running): Promise<void> {
    const { id } = running.service.task;
    for (const other of [...this.run.runtime.services.values()]) {
      if (other.service.task.prerequisites.some((one) => one.id === id)) await this.stop(other);
    }
    running.owner = this;
    await running.service.stop();
    await running.gone;
  }

  /** Takes note that a service is gone. */
  async onServiceEnded({ service }: Running, failure: ServiceFailure | undefined): Promise<void> {
    const { runtime, fail } = this.run;
    const task = this.tasks.get(service.task.id) ?? service.task;
    this.note(service);
    if (failure) {
      this.lost.add(task);
      await fail(failure.error, { ...task, failsRun: true }, service.invocation).catch(() => {});
      for (const [controller, dependant] of this.dependants) {
        const reason = this.errorOf(dependant);
        if (reason) controller.abort(reason);
      }
    }
    runtime.services.delete(task.id);
  }

  private note({ isStubborn, hasReturned }: Service): void {
    this.hasStubborn ||= isStubborn || (hasReturned && !this.run.signatureOf);
  }

  private errorOf(task: PlannedTask): Error | undefined {
    const service = [...task.prerequisites, ...this.run.scheduler.invokedBy(task)].find((one) => this.lost.has(one));
    return service && new CommandError(`the service ${quote(service.name)}, which it needs, has ended`);
  }
}
