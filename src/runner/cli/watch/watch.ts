import type { Invocation } from "../../../core/dispatch/invocation.js";
import { fail } from "../../../core/dispatch/recovery/recover.js";
import { isHalt } from "../../../core/errors/halt.js";
import type { Env } from "../../../support/system/env.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import { FILE_CLOCK_TICK } from "../../../support/system/time.js";
import { echoPath } from "../../../support/text/escape.js";
import type { Plan, Project, Session, Watchlist } from "../../tasks/index.js";
import { exitAndRestart, setRestartState } from "../restart.js";
import type { RestartState } from "../start.js";
import { LoadedCode } from "./loaded-code.js";
import { type WatchEvent, Watcher, type WatchScope, within } from "./watcher.js";

/** A file that changes during this many runs in a row is assumed to be written by the runs themselves. */
const LONGEST_STREAK = 10;
const IGNORED_PATHS = /[\\/](\.git|\.thrud|node_modules)([\\/]|$)|[\\/.]log$/;

/** The steps of a run, which watching repeats. */
export interface WatchSteps {
  load(): Promise<Project>;
  /** Creates the session of a run. `last` is the previous run's session. */
  open(project: Project, last: Session | undefined): Session;
  plan(session: Session, isFirst: boolean): Promise<Plan>;
}

/** Implements `--watch`, in a child process that lasts until the task file has to be loaded again. */
export class WatchLoop {
  private watcher!: Watcher;
  private code: LoadedCode | undefined;
  private session: Session | undefined;
  /**
   * The files to watch. It is undefined if planning failed, and a change to any file of the project then starts a run.
   */
  private list: Watchlist | undefined;
  private endedAt = 0;
  /** The state of each file when its latest change was examined. */
  private readonly lastSeen = new Map<string, { readonly hash: string; readonly mtime: number; streak: number }>();
  /** The files of the loaded code that have drawn a warning, because every run rewrites them. */
  private readonly rewrittenCode = new Set<string>();

  constructor(
    private readonly runner: Invocation,
    private start: RestartState,
    private readonly steps: WatchSteps,
    private readonly quiet: boolean,
  ) {}

  async run(): Promise<never> {
    const { host } = this.runner;
    host.listen("SIGHUP");
    try {
      const project = this.start.watch === "crashed" ? undefined : await this.attempt(() => this.steps.load());
      this.start = { ...this.start, folder: project?.folder ?? this.start.folder ?? process.cwd() };
      this.watcher = new Watcher(this.start.folder as string, host.signal);
      await (project ? this.runRounds(project) : this.awaitRepair());
    } catch (error) {
      await setRestartState(undefined);
      throw error;
    } finally {
      await this.session?.stopServices();
      await this.watcher?.close();
    }
    return exitAndRestart({ ...this.start, watch: "reloaded" });
  }

  /** Resolves when the task file has to be loaded again. */
  private async runRounds(project: Project): Promise<void> {
    const { host } = this.runner;
    const env = { ...host.env };
    for (let isFirst = this.start.watch === "first"; ; isFirst = false) {
      const began = Date.now() - FILE_CLOCK_TICK;
      const session = this.steps.open(project, this.session);
      this.session = session;
      if (!this.code) await this.snapshotCode(project, session);
      const plan = await this.attempt(() => this.steps.plan(session, isFirst));
      this.start = { ...this.start, watch: "reloaded" };
      await setRestartState({ ...this.start, watch: "crashed" });
      if (plan) await this.attempt(() => session.run(plan));
      host.signal.throwIfAborted();
      this.endedAt = Date.now();
      // Every run starts with the same environment, working folder and exit code as the first.
      restore(host.env, env);
      process.chdir(project.folder);
      process.exitCode = undefined;
      this.list = plan && (await session.watchlist(began));
      if (await this.watcher.setScope(this.scope(), began)) this.noteNewScope();
      if ((await this.awaitChange()) === "code") return;
    }
  }

  private async snapshotCode(project: Project, session: Session): Promise<void> {
    this.code = new LoadedCode(project, await session.modules());
    this.start = { ...this.start, code: this.code.roots.filter((file) => !within(file, project.folder)) };
  }

  private noteNewScope(): void {
    for (const file of this.code?.changed ?? []) this.watcher.note(file, "changed");
    for (const file of this.list?.missing ?? []) this.watcher.note(file, "removed");
    if (this.list?.signature !== "") return;
    this.runner.host.stderr.write("warning: these tasks name no files, so only their code is watched. Use @inputs.\n");
  }

  /** Waits for any file of the project to change. With no tasks loaded, it is unknown which file caused the failure. */
  private async awaitRepair(): Promise<void> {
    await this.watcher.setScope(this.scope(), performance.timeOrigin);
    await this.awaitChange();
  }

  private async awaitChange(): Promise<"code" | "input"> {
    const loaded = this.code?.loaded ?? [];
    this.say("watching for changes");
    for (;;) {
      const changes = [...(await this.watcher.next())];
      const changedCode = changes.filter(([file, change]) => this.needsReload(file, change));
      const code = changedCode.find(([file]) => !this.isRewrittenByEveryRun(file));
      // `filter` examines every change, where `find` would stop early, so that a repeated event for any of them is
      // ignored later.
      const first =
        code ?? changes.filter((entry) => !changedCode.includes(entry) && this.shouldTriggerRun(entry[0]))[0];
      if (!first) continue;
      const [file, change] = first;
      const name = this.nameOf(file);
      this.say(change === "changed" ? `${name} changed` : `${name} was ${change}`);
      this.start = { ...this.start, streak: code && this.changedDuringRun(file) ? (this.start.streak ?? 0) + 1 : 0 };
      const isStale = code || this.code?.changed.length || loaded.some((module) => this.mayBeStale(module));
      return isStale ? "code" : "input";
    }
  }

  private changedDuringRun(file: string): boolean {
    return orElse(Infinity, () => fs.statSync(file).ctimeMs) < this.endedAt + 1;
  }

  /** A task may write a file that its task file reads or imports. That must not restart the process for ever. */
  private isRewrittenByEveryRun(file: string): boolean {
    if ((this.start.streak ?? 0) + 1 < LONGEST_STREAK || !this.changedDuringRun(file)) return false;
    if (!this.rewrittenCode.has(file)) this.warnOfStreak(file, "The task file loads it, so no task should rewrite it.");
    this.rewrittenCode.add(file);
    return true;
  }

  private warnOfStreak(file: string, remedy: string): void {
    const problem = `${this.nameOf(file)} has changed during ${LONGEST_STREAK} runs in a row, and starts no more`;
    this.runner.host.stderr.write(`warning: ${problem}. ${remedy}
`);
  }

  /** Whether a module has been written since this process started, or is an output that the next run may write. */
  private mayBeStale(module: string): boolean {
    const changedAt = orElse(0, () => fs.statSync(module).ctimeMs);
    return changedAt > performance.timeOrigin || this.list?.isOutput(module) === true;
  }

  private needsReload(file: string, change: WatchEvent): boolean {
    const { code, list } = this;
    if (!code || code.hasChanged(file)) return true;
    return code.listsFiles && change !== "changed" && (list?.resemblesSource(file, false) ?? true);
  }

  private shouldTriggerRun(file: string): boolean {
    const { list, lastSeen } = this;
    if (!list) return true;
    if (!list.affectsInputs(file, false)) return false;
    const now = list.stamp(file);
    const { hash, mtime } = now ?? { hash: "gone", mtime: 0 };
    const last = lastSeen.get(file);
    if (last?.hash === hash && last.mtime === mtime) return false;
    const entry = { hash, mtime, streak: 0 };
    lastSeen.set(file, entry);
    if (now && list.changedAt(file) > this.endedAt) return true;
    // A task that writes a watched file must not trigger itself for ever, whether or not the bytes differ each time.
    if (!(list.missedChange(file, now) ?? last?.hash !== hash)) return false;
    entry.streak = (last?.streak ?? 0) + 1;
    if (entry.streak < LONGEST_STREAK) return true;
    this.warnOfStreak(file, "If a task writes it, name it in @outputs.");
    return false;
  }

  private scope(): WatchScope {
    const { code, list } = this;
    const { folder = "", code: outside = [] } = this.start;
    const inProject = (full: string) => within(full, folder) && !IGNORED_PATHS.test(full.slice(folder.length));
    return {
      signature: list ? `+${list.signature}` : "",
      roots: [...(code?.roots ?? outside), ...(list?.roots ?? [])],
      concerns(full, isFolder) {
        if (code?.has(full) || outside.includes(full)) return true;
        if (!list) return inProject(full);
        return (
          list.affectsInputs(full, isFolder) || (code?.listsFiles === true && list.resemblesSource(full, isFolder))
        );
      },
    };
  }

  /**
   * Runs `work`. If it fails, reports the error and returns `undefined`. Watching ends only on a signal, or when the
   * first run prints help or has a usage error.
   */
  private async attempt<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
    try {
      return await work();
    } catch (error) {
      const halted = isHalt(error) ? error : await fail(error, this.runner);
      const isHelpOrUsageError = halted.exitCode === 0 || halted.exitCode === 2;
      if (this.runner.host.aborted || (isHelpOrUsageError && this.start.watch === "first")) throw halted;
      return undefined;
    }
  }

  private nameOf(file: string): string {
    return echoPath(path.relative(this.start.folder as string, file));
  }

  private say(line: string): void {
    if (!this.quiet) this.runner.host.stderr.write(`${line}\n`);
  }
}

function restore(env: Env, former: Env): void {
  for (const name of Object.keys(env)) if (!(name in former)) delete env[name];
  Object.assign(env, former);
}
