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
import { type RunningService, Service, type ServiceFailure } from "./service.js";

/** The parts of a run that its services use. */
export interface ServiceContext {
  readonly host: Host;
  readonly runtime: TaskRuntime;
  readonly scheduler: Scheduler<PlannedTask>;
  readonly style: OutputStyle;
  /** The tasks that were asked for. */
  readonly named: readonly PlannedTask[];
  /** Under `--watch`, hashes a service's inputs. The service keeps running between runs until the hash changes. */
  readonly signatureOf: ((task: PlannedTask) => Promise<string>) | undefined;
  /** Fails the run. */
  fail(error: unknown, task: PlannedTask, invocation: Invocation): Promise<unknown>;
}

/** Keeps the services of one run up for as long as they are needed. */
export class Services {
  /** The tasks of this run whose services it has started or found running. */
  private readonly tasks = new Map<string, PlannedTask>();
  private readonly ended = new Set<PlannedTask>();
  private readonly failed = new Set<PlannedTask>();
  /** For each service, the last task that was found to need it. Checking that task first avoids most searches. */
  private readonly lastDependants = new Map<PlannedTask, PlannedTask>();
  private readonly dependants = new Map<AbortController, PlannedTask>();
  private needsForcedExit = false;

  constructor(private readonly run: ServiceContext) {}

  /** Resolves when the service is ready. */
  async start(task: PlannedTask, invocation: Invocation, settings: ServiceSettings, body: () => Promise<unknown>) {
    const { runtime, scheduler, style } = this.run;
    this.check(task);
    const signature = await this.run.signatureOf?.(task);
    const existing = runtime.services.get(task.id);
    this.tasks.set(task.id, task);
    this.ended.delete(task);
    if (existing && signature !== undefined && existing.signature === signature && !existing.service.isStopping) {
      existing.owner = this;
      return;
    }
    if (existing) await this.stop(existing);

    const readiness = new Readiness(settings);
    await readiness.claimPort(runtime.ports);
    // The "group" style would hold the output back for as long as the service runs.
    const printing = {
      name: task.name,
      style: style === "group" ? "prefix" : style,
      onOutput: readiness.onOutput,
    } as const;
    const service = new Service(task, invocation, runtime, () => runtime.withOwnStreams(invocation, printing, body));
    service.ended.then(() => runtime.ports.delete(settings.port));
    await scheduler
      .releaseSlotDuring(task, () => service.becomeReady(readiness))
      .finally(() => this.noteLeaks(service));
    const removed = service.ended.then((failure) => running.owner.onServiceEnded(running, failure));
    const running: RunningService = { service, signature, owner: this, removed };
    runtime.services.set(task.id, running);
    runtime.status(`${task.name} is ready`);
  }

  /** Runs a task's body. If a service that the task needs ends meanwhile, the body is aborted and the task fails. */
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
    const error = this.failed.size ? this.dependencyError(task) : undefined;
    if (error) throw error;
  }

  /** Stops the services that nothing needs any more, now that a task has ended. */
  async release(task: PlannedTask): Promise<void> {
    const { runtime, scheduler, named, signatureOf } = this.run;
    if (signatureOf || runtime.services.has(task.id)) return;
    this.ended.add(task);
    // A service starts after the services that it needs, so the reverse order stops dependants first.
    for (const running of [...runtime.services.values()].reverse()) {
      const serviceTask = running.service.task;
      if (running.service.isStopping || named.includes(serviceTask) || this.isNeeded(serviceTask)) continue;
      // Code may still invoke a task that needs this service, which must then start again.
      scheduler.reset(serviceTask);
      await this.stop(running);
      runtime.status(`stopped ${serviceTask.name}, which is no longer needed`);
    }
  }

  /**
   * Stops the services at the end of a run. If the user named a service, this first waits until the run is interrupted
   * or a service ends.
   */
  async finish(ok: boolean): Promise<void> {
    const { runtime, host, named, signatureOf } = this.run;
    const all = () => [...runtime.services.values()];
    if (ok && !signatureOf && !this.failed.size && named.some(({ id }) => runtime.services.has(id))) {
      await Promise.race(all().map(({ removed }) => removed));
    }
    const keepsRunning = (running: RunningService) => signatureOf && !host.aborted && (!ok || running.owner === this);
    for (const running of all().reverse()) if (!keepsRunning(running)) await this.stop(running);
    // A body that ignored the abort, or returned early, may hold handles that would keep the process alive.
    if (this.needsForcedExit && host.ownsProcess) setTimeout(() => process.exit(process.exitCode || 1), 100).unref();
  }

  /** Stops the services after a command without task decorators. Nothing signals that command's end, so this polls. */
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
    const isUnfinished = (task: PlannedTask) => !this.ended.has(task) && !scheduler.hasEnded(task);
    const last = this.lastDependants.get(service);
    const dependant = last && isUnfinished(last) ? last : scheduler.dependantsOf(service).findLast(isUnfinished);
    if (dependant) this.lastDependants.set(service, dependant);
    return dependant !== undefined;
  }

  /** Stops a service, after stopping the services that need it. */
  private async stop(running: RunningService): Promise<void> {
    const { id } = running.service.task;
    for (const other of [...this.run.runtime.services.values()]) {
      if (other.service.task.prerequisites.some((prerequisite) => prerequisite.id === id)) await this.stop(other);
    }
    running.owner = this;
    await running.service.stop();
    await running.removed;
  }

  /** Removes a service that has ended. If it failed, this fails the run and aborts the tasks that need it. */
  async onServiceEnded({ service }: RunningService, failure: ServiceFailure | undefined): Promise<void> {
    const { runtime, fail } = this.run;
    const task = this.tasks.get(service.task.id) ?? service.task;
    this.noteLeaks(service);
    if (failure) {
      this.failed.add(task);
      await fail(failure.error, { ...task, failsRun: true }, service.invocation).catch(() => {});
      for (const [controller, dependant] of this.dependants) {
        const reason = this.dependencyError(dependant);
        if (reason) controller.abort(reason);
      }
    }
    runtime.services.delete(task.id);
  }

  private noteLeaks({ ignoredAbort, hasReturned }: Service): void {
    this.needsForcedExit ||= ignoredAbort || (hasReturned && !this.run.signatureOf);
  }

  private dependencyError(task: PlannedTask): Error | undefined {
    const service = [...task.prerequisites, ...this.run.scheduler.invokedBy(task)].find((prerequisite) =>
      this.failed.has(prerequisite),
    );
    return service && new CommandError(`the service ${quote(service.name)}, which it needs, has ended`);
  }
}
