import type { Host } from "../../core/dispatch/host/host.js";
import { CommandError } from "../../core/errors/index.js";
import { type Env, matcherOf } from "../../support/system/env.js";
import { isFolder } from "../../support/system/files.js";
import { exitCodeOfSignal, path } from "../../support/system/node.js";
import type { Output } from "../../support/system/streams.js";
import { echo, echoPath, printableLines } from "../../support/text/escape.js";
import { masker } from "../../support/text/mask.js";
import { Children, type LineOwner } from "./children.js";
import { binFoldersOf, colourVariables, mergeEnv, prependToPath } from "./environment.js";
import { Fifos } from "./fifos.js";
import { type Launch, type Spawner, spawnOnPosix } from "./launch.js";
import { type ShellLine, shellLine } from "./line.js";
import { StandardStreams } from "./standard-streams.js";
import type { ShResult, ShSettings, ShValue } from "./types.js";
import { WholeLines } from "./whole-lines.js";
import { Wiring, type Writers } from "./wiring.js";

export { WholeLines };

/** The task or command that runs a shell line. */
export interface Caller extends LineOwner {
  /** Replaces the host's streams. Each write is one or more whole lines: bytes for a `Writable`, and otherwise text. */
  readonly output: Writers | undefined;
  /** Where the line is echoed, if not on the host's stderr. */
  readonly echo?: Output | undefined;
  /** Values to mask in the echoed line and in error messages. */
  readonly secrets: readonly string[];
  /** Whether the line is clean-up, which may start even after an interruption. */
  readonly closing: boolean;
  /** The variables and patterns that the line gets from the run's environment. By default it gets all. */
  readonly visible?: readonly string[] | undefined;
}

/** Runs the shell lines of one run. */
export class Shell {
  private readonly children: Children;
  private readonly fifos = new Fifos();
  /** The process's own streams. Children inherit them only if the run owns the process. */
  private readonly standard: StandardStreams | undefined;
  private readonly binFolders: readonly string[];

  /**
   * @param underRunner Whether `folder` holds a task file. If not, it is the working folder of a standalone program,
   * and its `node_modules/.bin` is not trusted.
   */
  constructor(
    private readonly host: Host,
    private readonly folder: string,
    underRunner = false,
  ) {
    this.binFolders = underRunner ? binFoldersOf(folder) : [];
    // A standalone program may have its own use for SIGHUP.
    if (underRunner || !process.listenerCount("SIGHUP")) host.listen("SIGHUP");
    this.children = new Children(host);
    this.standard = host.ownsProcess ? new StandardStreams() : undefined;
  }

  async run(caller: Caller, template: TemplateStringsArray, values: readonly ShValue[], settings: ShSettings) {
    const { host } = this;
    const line = shellLine(template, values, masker(caller.secrets));
    const { shown } = line;
    const cwd = this.folderOf(settings);
    if (!isFolder(cwd)) {
      throw new CommandError(`cannot run a command in ${echoPath(cwd)}: there is no such folder`);
    }

    const env = this.environment(caller, line, cwd, settings);
    const launch = { line, strict: settings.strict === true, cwd, env };
    const start =
      process.platform === "win32" ? await (await import("./windows.js")).windowsSpawner(launch) : undefined;
    await this.standard?.prepare();
    const abortSignals = [host.signal, caller.signal].filter((signal) => !(caller.closing && signal?.aborted));
    for (const signal of abortSignals) signal?.throwIfAborted();
    if (!settings.quiet)
      (caller.echo ?? host.stderr).write(
        printableLines(`${settings.inPackage ? `${settings.inPackage.name} ` : ""}$ ${shown}\n`),
      );
    const result = await this.spawn(caller, launch, settings.capture === true, start).catch(
      (error: NodeJS.ErrnoException) => {
        if (error instanceof CommandError) throw error;
        const why = error.code === "E2BIG" ? "the line is longer than the system allows" : error.message;
        throw new CommandError(`cannot run ${echo(shown, 200)}: ${why}`, { cause: error });
      },
    );
    for (const signal of abortSignals) signal?.throwIfAborted();
    if (result.exitCode === 0 || settings.check === false) return result;
    const stderrTail = result.stderr.trim().split("\n").slice(-10).join("\n");
    const message = `command failed with exit code ${result.exitCode}: ${echo(shown, 200)}${stderrTail && `\n${stderrTail}`}`;
    throw new CommandError(message, { exitCode: result.exitCode, cause: result });
  }

  /** Resolves once every process that is being stopped has exited. */
  stopped(): Promise<void> {
    return this.children.stopped();
  }

  private folderOf({ cwd = "", inPackage }: ShSettings): string {
    if (inPackage && cwd.startsWith("//")) return path.resolve(this.folder, inPackage.root, cwd.slice(2));
    return path.resolve(this.folder, inPackage?.folder ?? "", cwd);
  }

  private async spawn(caller: Caller, launch: Launch, capture: boolean, start?: Spawner): Promise<ShResult> {
    const { host, standard } = this;
    const { output: writers, service = false } = caller;
    const reads = standard !== undefined && !service && (!writers || standard.claimStdin(launch));
    const joined = standard?.joined === true && !capture;
    try {
      const wiring = new Wiring(host, { writers, capture, reads, joined, isService: service }, this.fifos);
      const [code, signal] = await this.children.run(caller, (marker) => {
        const options = { cwd: launch.cwd, env: Object.assign(launch.env, marker), stdio: wiring.stdio };
        return wiring.connect(() => start?.(options) ?? spawnOnPosix(launch, wiring.needsJoining, options));
      });
      return { exitCode: signal ? exitCodeOfSignal(signal) : (code ?? 1), ...wiring.texts };
    } finally {
      standard?.releaseStdin(launch);
    }
  }

  private environment({ output, visible }: Caller, { redirects }: ShellLine, cwd: string, settings: ShSettings): Env {
    const { host } = this;
    const PWD = process.platform === "win32" ? undefined : cwd;
    const { inPackage } = settings;
    const binFolders = inPackage ? binFoldersOf(path.resolve(this.folder, inPackage.folder)) : this.binFolders;
    const isVisible = visible && matcherOf(visible);
    const inherited = isVisible
      ? Object.fromEntries(Object.entries(host.env).filter(([name]) => isVisible(name)))
      : host.env;
    const env = mergeEnv(inherited, { PWD }, prependToPath(binFolders, host.env), settings.env ?? {});
    const shown = !settings.capture && !redirects;
    return Object.assign(env, colourVariables(output && host.stdoutStream, shown, env));
  }
}
