// Connects the tasks of a run to the output cache. Only a run with a stale task that has `@cache` loads this file.
import type { Host } from "../../../core/dispatch/host/host.js";
import type { Invocation } from "../../../core/dispatch/invocation.js";
import { matcherOf } from "../../../support/system/env.js";
import { echoPath, quote } from "../../../support/text/escape.js";
import { type CachedTask, type KeySource, OutputCache, type Restoration, SECRET_VARIABLES } from "../../cache/index.js";
import { digest } from "../../engine/index.js";
import { shellDefaults } from "../api/shell-defaults.js";
import type { TaskStreams } from "../output/printer.js";
import type { Catalog } from "../plan/catalog.js";
import type { PlannedTask } from "../plan/task.js";
import type { Recorder, TaskCheck } from "./recorder.js";
import type { TaskRuntime } from "./runtime.js";
import type { OutputStyle } from "./settings.js";
import type { TaskBuild } from "./task-build.js";
import type { TaskLock } from "./task-locks.js";
import { replay, TaskLog } from "./task-log.js";

/** The parts of a run that caching uses. */
export interface TaskCacheContext {
  readonly host: Host;
  readonly catalog: Catalog;
  readonly recorder: Recorder;
  readonly runtime: TaskRuntime;
  readonly style: OutputStyle;
  ranBy(task: PlannedTask): readonly PlannedTask[];
  /** Called with the reason why a task's result is not stored. */
  explain(task: PlannedTask, reason: string): void;
}

export class TaskCache {
  private readonly cache: OutputCache;

  constructor(private readonly run: TaskCacheContext) {
    this.cache = new OutputCache({ ...run, files: run.catalog.files });
    run.recorder.subgraphsToInvalidate.push(this.cache.subgraphs);
  }

  /** Returns `undefined` if the task can be neither restored nor stored. */
  open(check: TaskCheck): CachedRun | undefined {
    const reason = this.reasonNotToCache(check);
    if (reason) this.run.explain(check.task, reason);
    const cached =
      reason || check.current.upstream.pendingReason ? undefined : this.cache.open(check, this.keySourceOf(check));
    return cached && new CachedRun(cached, check, this.run);
  }

  finish(): Promise<void> {
    return this.cache.finish();
  }

  private reasonNotToCache({ task, current }: TaskCheck): string | undefined {
    const { outputs, target } = current;
    const { producers, files } = this.run.catalog;
    // Such a task changes something else, which `deploy v1` after `deploy v2` has to change back.
    if (!outputs && !target) return task.route.positionals.length ? "it has arguments and no outputs" : undefined;
    const inPlace =
      outputs && files.patterns.inputsOf(task)?.included.find((input) => files.patterns.isInPlace(input, outputs));
    if (inPlace) return `it edits ${echoPath(files.patterns.rootOf(inPlace))} in place`;
    const included = [...(outputs?.included ?? []), ...(target === undefined ? [] : [target])];
    const rivals = producers.forSelection({ included, excludes: outputs?.excludes ?? (() => false) }, task.id);
    const rival = rivals.find(({ route }) => route !== task.route)?.name;
    if (rival !== undefined) return `its outputs overlap those of ${quote(rival)}`;
    const [other] = target === undefined ? [] : producers.declaring(target).filter(({ route }) => route !== task.route);
    return other && `its outputs overlap those of ${quote(other.name)}`;
  }

  private keySourceOf({ task, current }: TaskCheck): KeySource {
    const { fingerprinter } = this.run.recorder;
    const { validated } = task;
    const fingerprint = new Map(
      fingerprinter.fingerprintOf(task, current.upstream.plainTasks as PlannedTask[], new Map()),
    );
    const { strict, cwd, check, env } = shellDefaults(
      { instances: validated.instances, route: task.route },
      validated.instance,
    );
    const variables = Object.entries(env ?? {}).map(([name, value]) => [name, value && fingerprinter.portable(value)]);
    fingerprint.set("shell", digest(JSON.stringify([strict, cwd && fingerprinter.portable(cwd), check, variables])));
    return {
      fingerprint,
      isPortable: task.cache?.portable === true,
      hashOfRead: (name) => fingerprinter.hashOfRead(name, task),
    };
  }
}

/** The cache's part in the life of one task. */
export class CachedRun {
  readonly log = new TaskLog();

  constructor(
    private readonly cached: CachedTask,
    private readonly check: TaskCheck,
    private readonly run: TaskCacheContext,
  ) {}

  canRestore(): Promise<boolean> {
    return this.cached.has();
  }

  /** Resolves to whether the task was restored. Like a body, a restore happens between a "started" and a "built" record. */
  async restore(lock: TaskLock, invocation: Invocation): Promise<boolean> {
    const { recorder, runtime, host, style } = this.run;
    const { task, key } = this.check;
    const restored = await this.cached.restore((restoration: Restoration) => {
      recorder.restore(this.check, lock, invocation, restoration);
      if (!restoration.isShownBy(recorder.files.store.records.get(key)))
        throw new Error("its outputs changed meanwhile");
    });
    if (!restored) return false;
    runtime.status(`restored ${task.name}`);
    const print = async () => replay(restored.log, invocation.task.output as TaskStreams, host);
    if (restored.log.length) await runtime.withOwnStreams(invocation, { name: task.name, style }, print);
    return true;
  }

  async store(build: TaskBuild, invocation: Invocation): Promise<void> {
    const { recorder, host, explain } = this.run;
    const { check, log } = this;
    if (log.isTooLong) return explain(check.task, "it printed more than 16 MB");
    if (host.aborted) return;
    const passed = Object.keys(host.env).filter(matcherOf([...(check.task.cache?.pass ?? []), ...SECRET_VARIABLES]));
    const secrets = [...invocation.secrets(), ...passed.flatMap((name) => host.env[name] ?? [])];
    const rest = { log: log.masked(secrets), wasIdle: invocation.task.hadNoScript === true };
    await this.cached.store(recorder.confirmedRecordOf(check), build.leftAlone, rest);
  }
}
