import type { Host } from "../../../core/dispatch/host/host.js";
import type { Invocation } from "../../../core/dispatch/invocation.js";
import type { Env } from "../../../support/system/env.js";
import { loadShell, type Shell, type ShSettings, type ShValue } from "../../shell/index.js";
import { serviceOf } from "../api/traits.js";
import type { Channels, Printer, Printing } from "../output/printer.js";
import type { PlannedTask } from "../plan/task.js";
import type { Project } from "../project.js";
import type { Running } from "../services/service.js";
import type { RunSettings } from "./settings.js";
import type { ShellLines } from "./shell-lines.js";

const NOWHERE = { write() {} };

/** What running tasks use: the shell, streams, signals and services. Under `--watch` it outlasts each run. */
export class TaskRuntime {
  /** The task that each working command acts for. */
  readonly working = new WeakMap<Invocation, PlannedTask>();
  /** The services that are ready, by their tasks' ids, in the order of starting. */
  readonly services = new Map<string, Running>();
  /** The ports of the services that have started, ready or not. */
  readonly ports = new Set<number | undefined>();
  /** Whether an interruption has cut a shell line short. */
  wasCut = false;
  /** Collects the shell lines of each body that is running. */
  readonly lines = new WeakMap<Invocation, ShellLines>();
  private controllers: Set<AbortController> | undefined;
  private shell: Promise<Shell> | undefined;
  private printer: Promise<Printer> | undefined;

  constructor(
    private readonly host: Host,
    private readonly project: Project,
    private readonly settings: RunSettings,
  ) {}

  /** Says how the run is getting on. */
  status(line: string): void {
    if (!this.settings.quiet) this.host.stderr.write(`${line}\n`);
  }

  /** @param env What the run adds to the line's environment. */
  sh(
    invocation: Invocation,
    template: TemplateStringsArray,
    values: readonly ShValue[],
    settings: ShSettings,
    env: Env,
  ) {
    const { host, project } = this;
    const { closing } = invocation;
    const { output, signal } = invocation.task;
    const task = this.working.get(invocation);
    const service = task !== undefined && !closing && serviceOf(task.route.spec.steps) !== undefined;
    const echo = this.settings.quiet ? NOWHERE : (output as Partial<Channels> | undefined)?.echo;
    const caller = { output, echo, secrets: invocation.secrets(), closing, signal, service };
    this.shell ??= loadShell().then(({ Shell }) => new Shell(host, project.folder, project.taskFiles !== undefined));
    const whole = { ...settings, env: { ...env, ...settings.env } };
    const started = this.shell
      .then((shell) => shell.run(caller, template, values, whole))
      .catch((error) => {
        this.wasCut ||= host.aborted;
        throw error;
      });
    return this.lines.get(invocation)?.add(started) ?? started;
  }

  /** Gives a command a signal of its own, which the run's aborts too. */
  signalFor(invocation: Invocation): AbortController {
    const { signal } = this.host;
    const controller = new AbortController();
    if (!this.controllers) {
      const all = new Set<AbortController>();
      signal.addEventListener("abort", () => {
        for (const one of all) one.abort(signal.reason);
      });
      this.controllers = all;
    }
    this.controllers.add(controller);
    if (signal.aborted) controller.abort(signal.reason);
    invocation.task.signal = controller.signal;
    return controller;
  }

  dropSignal(controller: AbortController): void {
    this.controllers?.delete(controller);
  }

  /** Resolves once all the lines that have been told to stop are gone. */
  async stopped(): Promise<void> {
    await (await this.shell)?.stopped();
  }

  /** Does some work for which a command has streams of its own. */
  async printing(invocation: Invocation, printing: Printing, work: () => Promise<unknown>): Promise<unknown> {
    this.printer ??= import("../output/printer.js").then(({ Printer }) => new Printer(this.host));
    return (await this.printer).around(printing, (channels) => {
      invocation.task.output = channels;
      return work().finally(() => {
        invocation.task.output = undefined;
      });
    });
  }
}
