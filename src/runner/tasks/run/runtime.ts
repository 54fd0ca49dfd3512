import type { Host } from "../../../core/dispatch/host/host.js";
import type { Invocation } from "../../../core/dispatch/invocation.js";
import type { Env } from "../../../support/system/env.js";
import { loadShell, type Shell, type ShSettings, type ShValue } from "../../shell/index.js";
import { serviceOf } from "../api/traits.js";
import type { Printer, PrintSettings, TaskStreams } from "../output/printer.js";
import type { PlannedTask } from "../plan/task.js";
import type { Project } from "../project.js";
import type { RunningService } from "../services/service.js";
import type { RunSettings } from "./settings.js";
import type { ShellLines } from "./shell-lines.js";

const DISCARD = { write() {} };

/** The resources of running tasks: the shell, streams, signals and services. Under `--watch` they outlive each run. */
export class TaskRuntime {
  /** The task that each running invocation belongs to. */
  readonly taskByInvocation = new WeakMap<Invocation, PlannedTask>();
  /** The services that are ready, by their tasks' ids, in the order of starting. */
  readonly services = new Map<string, RunningService>();
  /** The ports of the services that have started, ready or not. */
  readonly ports = new Set<number | undefined>();
  /** Whether an interruption has stopped a shell line before it finished. */
  wasLineInterrupted = false;
  /** Collects the shell lines of each body that is running. */
  readonly lines = new WeakMap<Invocation, ShellLines>();
  private controllers: Set<AbortController> | undefined;
  private shell: Promise<Shell> | undefined;
  private printer: Printer | undefined;

  constructor(
    private readonly host: Host,
    private readonly project: Project,
    private readonly settings: RunSettings,
  ) {}

  /** Prints a progress message, unless the run is quiet. */
  status(line: string): void {
    if (!this.settings.quiet) this.print(line);
  }

  /** Prints a line of thrud's own on stderr. It stays out of the stored log of a task that has invoked another. */
  readonly print = (line: string): void => {
    (this.printer?.echo ?? this.host.stderr).write(`${line}\n`);
  };

  /** @param variables What the run adds to the line's environment, and which of its own variables the line sees. */
  sh(
    invocation: Invocation,
    template: TemplateStringsArray,
    values: readonly ShValue[],
    settings: ShSettings,
    variables: { readonly added: Env; readonly visible: readonly string[] | undefined },
  ) {
    const { host, project } = this;
    const { closing } = invocation;
    const { output, signal } = invocation.task;
    const task = this.taskByInvocation.get(invocation);
    const service = task !== undefined && !closing && serviceOf(task.route.spec.steps) !== undefined;
    const echo = this.settings.quiet ? DISCARD : (output as Partial<TaskStreams> | undefined)?.echo;
    const caller = {
      output,
      echo,
      secrets: invocation.secrets(),
      closing,
      signal,
      service,
      visible: variables.visible,
    };
    this.shell ??= loadShell().then(({ Shell }) => new Shell(host, project.folder, project.taskFiles !== undefined));
    const merged = { ...settings, env: { ...variables.added, ...settings.env } };
    const started = this.shell
      .then((shell) => shell.run(caller, template, values, merged))
      .catch((error) => {
        this.wasLineInterrupted ||= host.aborted;
        throw error;
      });
    return this.lines.get(invocation)?.add(started) ?? started;
  }

  /** Gives an invocation its own abort signal, which also aborts when the run's signal does. */
  signalFor(invocation: Invocation): AbortController {
    const { signal } = this.host;
    const controller = new AbortController();
    if (!this.controllers) {
      const all = new Set<AbortController>();
      signal.addEventListener("abort", () => {
        for (const each of all) each.abort(signal.reason);
      });
      this.controllers = all;
    }
    this.controllers.add(controller);
    if (signal.aborted) controller.abort(signal.reason);
    invocation.task.signal = controller.signal;
    return controller;
  }

  releaseSignal(controller: AbortController): void {
    this.controllers?.delete(controller);
  }

  /** Resolves once the processes of all aborted shell lines have exited. */
  async stopped(): Promise<void> {
    await (await this.shell)?.stopped();
  }

  /** Runs `work` while an invocation has its own output streams. */
  async withOwnStreams(
    invocation: Invocation,
    settings: PrintSettings,
    work: () => Promise<unknown>,
  ): Promise<unknown> {
    const { Printer } = await import("../output/printer.js");
    this.printer ??= new Printer(this.host);
    return this.printer.withStreams(settings, (streams) => {
      invocation.task.output = streams;
      return work().finally(() => {
        invocation.task.output = undefined;
      });
    });
  }
}
