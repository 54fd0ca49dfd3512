import type { Invocation } from "../../../core/dispatch/invocation.js";
import { fail } from "../../../core/dispatch/recovery/recover.js";
import { isHalt } from "../../../core/errors/halt.js";
import type { Env } from "../../../support/system/env.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import { FILE_CLOCK_TICK } from "../../../support/system/time.js";
import { echoPath } from "../../../support/text/escape.js";
import type { Plan, Project, Session, Watchlist } from "../../tasks/index.js";
import { followBy, giveWayTo } from "../restart.js";
import type { RestartState } from "../start.js";
import { LoadedCode } from "./loaded-code.js";
import { type WatchEvent, Watcher, type WatchScope, within } from "./watcher.js";

/** A file that changes during so many runs in a row is taken to be written by them. */
const LONGEST_STREAK = 10;
const NEVER_TO_BLAME = /[\\/](\.git|\.thrud|node_modules)([\\/]|$)|[\\/.]log$/;

/** The steps of a run, which watching repeats. */
export interface Steps {
  load(): Promise<Project>;
  /** Makes a session for the first run, or for one that follows another. */
  open(project: Project, last: Session | undefined): Session;
  plan(session: Session, isFirst: boolean): Promise<Plan>;
}

/** Answers `--watch`, in a process that lasts until the task file has to be loaded again. */
export class Watching {
  private watcher!: Watcher;
  private code: LoadedCode | undefined;
  private session: Session | undefined;
  /** Without one, because nothing could be planned, any file of the project may be what was wrong. */
  private list: Watchlist | undefined;
  private endedAt = 0;
  /** How each file was when its last change was weighed. */
  private readonly weighed = new Map<string, { readonly hash: string; readonly mtime: number; streak: number }>();

  constructor(
    private readonly runner: Invocation,
    private start: RestartState,
    private readonly steps: Steps,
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
      await followBy(undefined);
      throw error;
    } finally {
      await this.session?.stopServices();
      await this.watcher?.close();
    }
    return giveWayTo({ ...this.start, watch: "reloaded" });
  }

  /** Resolves when the task file has to be loaded again. */
  private async runRounds(project: Project): Promise<void> {
    const { host } = this.runner;
    const env = { ...host.env };
    for (let isFirst = this.start.watch === "first"; ; isFirst = false) {
      const began = Date.now() - FILE_CLOCK_TICK;
      const session = this.steps.open(project, this.session);
      this.session = session;
      if (!this.code) await this.noteCode(project, session);
      const plan = await this.attempt(() => this.steps.plan(session, isFirst));
      this.start = { ...this.start, watch: "reloaded" };
      await followBy({ ...this.start, watch: "crashed" });
      if (plan) await this.attempt(() => session.run(plan));
      host.signal.throwIfAborted();
      this.endedAt = Date.now();
      // Each run is to start as the first did.
      restore(host.env, env);
      process.chdir(project.folder);
      process.exitCode = undefined;
      this.list = plan && (await session.watchlist(began));
      if (await this.watcher.cover(this.scope(), began)) this.noteNewScope();
      if ((await this.awaitChange()) === "code") return;
    }
  }

  private async noteCode(project: Project, session: Session): Promise<void> {
    this.code = new LoadedCode(project, await session.modules());
    this.start = { ...this.start, code: this.code.roots.filter((file) => !within(file, project.folder)) };
  }

  private noteNewScope(): void {
    for (const file of this.code?.changed ?? []) this.watcher.note(file, "changed");
    for (const file of this.list?.missing ?? []) this.watcher.note(file, "removed");
    if (this.list?.signature !== "") return;
    this.runner.host.stderr.write("warning: these tasks name no files, so only their code is watched. Use @inputs.\n");
  }

  /** With no tasks loaded, nothing tells which file is to blame. */
  private async awaitRepair(): Promise<void> {
    await this.watcher.cover(this.scope(), performance.timeOrigin);
    await this.awaitChange();
  }

  private async awaitChange(): Promise<"code" | "input"> {
    const loaded = this.code?.loaded ?? [];
    this.say("watching for changes");
    for (;;) {
      const changes = [...(await this.watcher.next())];
      const code = changes.find(([file, change]) => this.needsLoading(file, change));
      // Every change is weighed, so that another word of it is no news.
      const first = code ?? changes.filter(([file]) => this.isNews(file))[0];
      if (!first) continue;
      const [file, change] = first;
      const name = this.nameOf(file);
      this.say(change === "changed" ? `${name} changed` : `${name} was ${change}`);
      return code || loaded.some((module) => this.mayBeOld(module)) ? "code" : "input";
    }
  }

  /** Whether a module has been written since it may have been loaded, or may be in the next run. */
  private mayBeOld(module: string): boolean {
    const changedAt = orElse(0, () => fs.statSync(module).ctimeMs);
    return changedAt > performance.timeOrigin || this.list?.isOutput(module) === true;
  }

  private needsLoading(file: string, change: WatchEvent): boolean {
    const { code, list } = this;
    if (!code || code.hasChanged(file)) return true;
    return code.listsFiles && change !== "changed" && (list?.resemblesSource(file, false) ?? true);
  }

  private isNews(file: string): boolean {
    const { list, weighed } = this;
    if (!list) return true;
    if (!list.affectsInputs(file, false)) return false;
    const now = list.stamp(file);
    const { hash, mtime } = now ?? { hash: "gone", mtime: 0 };
    const last = weighed.get(file);
    if (last?.hash === hash && last.mtime === mtime) return false;
    const entry = { hash, mtime, streak: 0 };
    weighed.set(file, entry);
    if (now && list.changedAt(file) > this.endedAt) return true;
    // A task that writes the same bytes each time must not set itself off for ever, nor one that writes others.
    if (!(list.missedChange(file, now) ?? last?.hash !== hash)) return false;
    entry.streak = (last?.streak ?? 0) + 1;
    if (entry.streak < LONGEST_STREAK) return true;
    const problem = `${this.nameOf(file)} has changed during ${entry.streak} runs in a row, and starts no more`;
    this.runner.host.stderr.write(`warning: ${problem}. If a task writes it, name it in @outputs.\n`);
    return false;
  }

  private scope(): WatchScope {
    const { code, list } = this;
    const { folder = "", code: outside = [] } = this.start;
    const inProject = (full: string) => within(full, folder) && !NEVER_TO_BLAME.test(full.slice(folder.length));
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

  /** Reports a failure, and gives `undefined` for it. Only a line that was wrong from the start ends the watching. */
  private async attempt<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
    try {
      return await work();
    } catch (error) {
      const ending = isHalt(error) ? error : await fail(error, this.runner);
      const isAnswer = ending.exitCode === 0 || ending.exitCode === 2;
      if (this.runner.host.aborted || (isAnswer && this.start.watch === "first")) throw ending;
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
