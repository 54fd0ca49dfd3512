import type { Host } from "../../core/dispatch/host/host.js";
import { CommandError } from "../../core/errors/index.js";
import type { Env } from "../../support/system/env.js";
import { isFolder } from "../../support/system/files.js";
import { exitCodeOfSignal, path } from "../../support/system/node.js";
import type { Output } from "../../support/system/streams.js";
import { echo, echoPath, printableLines } from "../../support/text/escape.js";
import { masker } from "../../support/text/mask.js";
import { Children, type LineOwner } from "./children.js";
import { colours, installedPrograms, leadPath, merge } from "./environment.js";
import { Fifos } from "./fifos.js";
import { type Launch, onPosix, type Spawner } from "./launch.js";
import { type ShellLine, shellLine } from "./line.js";
import { StandardStreams } from "./standard-streams.js";
import type { ShResult, ShSettings, ShValue } from "./types.js";
import { WholeLines } from "./whole-lines.js";
import { Wiring, type Writers } from "./wiring.js";

export { WholeLines };

/** On whose behalf a line runs. */
export interface Caller extends LineOwner {
  /** Stands in for the host's streams. Each write is one or more whole lines: bytes for a `Writable`, else text. */
  readonly output: Writers | undefined;
  /** Where the line is echoed, if not on the host's stderr. */
  readonly echo?: Output | undefined;
  /** Texts to keep out of the echo and of errors. */
  readonly secrets: readonly string[];
  /** Whether the line is clean-up, which may start even after an interruption. */
  readonly closing: boolean;
}

/** Runs the shell lines of one run. */
export class Shell {
  private readonly children: Children;
  private readonly fifos = new Fifos();
  /** Only a run that owns the process shares them. */
  private readonly standard: StandardStreams | undefined;
  private readonly installed: readonly string[];

  /** @param underRunner Whether the folder is a task file's, rather than wherever some program's user stands. */
  constructor(
    private readonly host: Host,
    private readonly folder: string,
    underRunner = false,
  ) {
    this.installed = underRunner ? installedPrograms(folder) : [];
    // A program of its own may have another use for the signal.
    if (underRunner || !process.listenerCount("SIGHUP")) host.listen("SIGHUP");
    this.children = new Children(host);
    this.standard = host.ownsProcess ? new StandardStreams() : undefined;
  }

  async run(caller: Caller, template: TemplateStringsArray, values: readonly ShValue[], settings: ShSettings) {
    const { host } = this;
    const line = shellLine(template, values, masker(caller.secrets));
    const { shown } = line;
    const cwd = path.resolve(this.folder, settings.cwd ?? "");
    if (!isFolder(cwd)) {
      throw new CommandError(`cannot run a command in ${echoPath(cwd)}: there is no such folder`);
    }

    const env = this.environment(caller, line, cwd, settings);
    const launch = { line, strict: settings.strict === true, cwd, env };
    const start = process.platform === "win32" ? await (await import("./windows.js")).onWindows(launch) : undefined;
    await this.standard?.prepare();
    const stops = [host.signal, caller.signal].filter((signal) => !(caller.closing && signal?.aborted));
    for (const signal of stops) signal?.throwIfAborted();
    if (!settings.quiet) (caller.echo ?? host.stderr).write(`$ ${printableLines(shown)}\n`);
    const result = await this.spawn(caller, launch, settings.capture === true, start).catch(
      (error: NodeJS.ErrnoException) => {
        if (error instanceof CommandError) throw error;
        const why = error.code === "E2BIG" ? "the line is longer than the system allows" : error.message;
        throw new CommandError(`cannot run ${echo(shown, 200)}: ${why}`, { cause: error });
      },
    );
    for (const signal of stops) signal?.throwIfAborted();
    if (result.exitCode === 0 || settings.check === false) return result;
    const said = result.stderr.trim().split("\n").slice(-10).join("\n");
    const message = `command failed with exit code ${result.exitCode}: ${echo(shown, 200)}${said && `\n${said}`}`;
    throw new CommandError(message, { exitCode: result.exitCode, cause: result });
  }

  /** Resolves once all that a signal has told to stop is gone. */
  stopped(): Promise<void> {
    return this.children.stopped();
  }

  private async spawn(caller: Caller, launch: Launch, capture: boolean, start?: Spawner): Promise<ShResult> {
    const { host, standard } = this;
    const { output: writers, service = false } = caller;
    const reads = standard !== undefined && !service && (!writers || standard.lendStdin(launch));
    const joined = standard?.joined === true && !capture;
    try {
      const wiring = new Wiring(host, { writers, capture, reads, joined, keepsJobs: service }, this.fifos);
      const [code, signal] = await this.children.run(caller, (mark) => {
        const options = { cwd: launch.cwd, env: Object.assign(launch.env, mark), stdio: wiring.stdio };
        return wiring.connect(() => start?.(options) ?? onPosix(launch, wiring.needsJoining, options));
      });
      return { exitCode: signal ? exitCodeOfSignal(signal) : (code ?? 1), ...wiring.texts };
    } finally {
      standard?.takeStdinBack(launch);
    }
  }

  private environment({ output }: Caller, { diverts }: ShellLine, cwd: string, settings: ShSettings): Env {
    const { host } = this;
    const PWD = process.platform === "win32" ? undefined : cwd;
    const env = merge(host.env, { PWD }, leadPath(this.installed, host.env), settings.env ?? {});
    const shown = !settings.capture && !diverts;
    return Object.assign(env, colours(output && host.stdoutStream, shown, env));
  }
}
