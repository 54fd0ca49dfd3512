import { isRecorded, type Scheduler, type TaskResult } from "../../engine/index.js";
import { serviceOf } from "../api/traits.js";
import type { PlannedTask } from "../plan/task.js";

/**
 * Puts off starting a service until a task that needs it turns out to run. Until then, the scheduler treats the service
 * as a task that has succeeded.
 */
export class DeferredServices {
  private readonly deferred = new Set<PlannedTask>();
  /** The services that have been asked for, which are never put off again. */
  private readonly wanted = new Set<PlannedTask>();

  constructor(
    private readonly scheduler: Scheduler<PlannedTask>,
    private readonly jobs: number,
  ) {}

  get isInUse(): boolean {
    return this.deferred.size + this.wanted.size > 0;
  }

  /** Puts a service off if all tasks that need it may turn out to be fresh. Returns whether it did. */
  defer(service: PlannedTask): boolean {
    const maySkip = (task: PlannedTask) => isService(task) || (isRecorded(task) && !task.declared?.alwaysRuns);
    if (!this.wanted.has(service) && this.scheduler.dependantsOf(service).every(maySkip)) this.deferred.add(service);
    return this.deferred.has(service);
  }

  /** Makes the scheduler really start a service the next time that it is asked to. */
  want(service: PlannedTask): void {
    this.wanted.add(service);
    if (this.deferred.delete(service)) this.scheduler.reset(service);
  }

  /**
   * Starts the services that a task is about to use, and waits until they are ready. With one job, that includes any
   * service that came earlier in the order, as `db` does for `seed` in `@needs("db", "seed")`.
   *
   * @returns `undefined` if there are none.
   */
  startFor(task: PlannedTask): Promise<TaskResult> | undefined {
    const { scheduler, deferred, wanted } = this;
    const isStillNeeded = (service: PlannedTask) =>
      scheduler.dependantsOf(service).some((dependant) => deferred.has(dependant) || !scheduler.hasEnded(dependant));
    const earlier = this.jobs === 1 && !wanted.has(task) ? [...deferred].filter(isStillNeeded) : [];
    const services = [...earlier, ...task.prerequisites.filter((one) => deferred.has(one) || wanted.has(one))];
    if (!services.length) return undefined;
    for (const service of services) this.want(service);
    return scheduler.releaseSlotDuring(task, () => scheduler.run(services));
  }
}

export function isService({ route, target }: PlannedTask): boolean {
  return !target && serviceOf(route.spec.steps) !== undefined;
}
