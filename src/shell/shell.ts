import type { Host } from "../dispatch/host.js";
import { CommandError } from "../errors/index.js";
import { childProcess, exitCodeOfSignal, fs, path } from "../system/node.js";
import type { Output } from "../system/streams.js";
import { echo, echoPath, mask, printableLines } from "../text/escape.js";
import { Children } from "./children.js";
import { throughShell } from "./launch.js";
import { shellLine } from "./line.js";
import type { ShResult, ShSettings, ShValue } from "./types.js";
import { WholeLines } from "./whole-lines.js";

export { WholeLines };

/** On whose behalf a line runs. */
export interface Caller {
  /** Stands in for the host's streams. */
  readonly output: { readonly stdout: Output; readonly stderr: Output } | undefined;
  /** Texts to keep out of the echo and of errors. */
  readonly secrets: readonly string[];
  /** Whether the line is clean-up, which may start even after an interruption. */
  readonly closing: boolean;
}

/** Runs the shell lines of one run. */
export class Shell {
  private children: Children | undefined;

  constructor(
    private readonly host: Host,
    private readonly folder: string,
  ) {}

  async run(caller: Caller, template: TemplateStringsArray, values: readonly ShValue[], settings: ShSettings) {
    const { host } = this;
    if (process.platform === "win32") {
      throw new CommandError(
        "sh needs a POSIX shell, and cannot quote safely for Windows. Use WSL, or node:child_process.",
      );
    }
    const { script, shown } = shellLine(template, values, (word) => mask(word, caller.secrets));
    const cwd = path.resolve(this.folder, settings.cwd ?? "");
    if (!fs.existsSync(cwd)) {
      throw new CommandError(`cannot run a command in ${echoPath(cwd)}: there is no such folder`);
    }

    const cleaningUp = caller.closing && host.aborted;
    if (!cleaningUp) host.signal.throwIfAborted();
    if (!settings.quiet) host.stderr.write(`$ ${printableLines(shown)}\n`);
    const result = await this.spawn(caller, script, cwd, settings).catch((error: NodeJS.ErrnoException) => {
      if (error instanceof CommandError) throw error;
      const why = error.code === "E2BIG" ? "the line is longer than the system allows" : error.message;
      throw new CommandError(`cannot run ${echo(shown, 200)}: ${why}`, { cause: error });
    });
    if (!cleaningUp) host.signal.throwIfAborted();
    if (result.exitCode === 0 || settings.check === false) return result;
    const said = result.stderr.trim().split("\n").slice(-10).join("\n");
    const message = `command failed with exit code ${result.exitCode}: ${echo(shown, 200)}${said && `\n${said}`}`;
    throw new CommandError(message, { exitCode: result.exitCode, cause: result });
  }

  private async spawn({ output }: Caller, script: string, cwd: string, settings: ShSettings): Promise<ShResult> {
    const { host } = this;
    this.children ??= new Children(host);
    // What starts after an interruption is clean-up, which the stopping of the others must not reach.
    const children = host.aborted ? new Children(host) : this.children;
    const direct = host.ownsProcess && !output;
    const out = direct && !settings.capture ? "inherit" : "pipe";
    const env = { ...host.env, PWD: cwd, ...settings.env, ...children.mark };
    const [program = "", ...args] = throughShell(script, settings.strict === true, host.env);
    const child = childProcess().spawn(program, args, {
      cwd,
      env,
      stdio: [direct ? "inherit" : "ignore", out, out],
    });

    const collect = (from: NodeJS.ReadableStream | null, to: Output) => {
      const chunks: Buffer[] = [];
      const lines = new WholeLines(to, output !== undefined);
      from
        ?.on("data", (chunk) => (settings.capture ? chunks.push(chunk) : lines.write(chunk)))
        .on("end", () => lines.flush());
      return () => Buffer.concat(chunks).toString();
    };
    const [stdout, stderr] = [collect(child.stdout, host.stdoutStream), collect(child.stderr, host.stderr)];
    const [code, signal] = await children.await(child);
    return { exitCode: signal ? exitCodeOfSignal(signal) : (code ?? 1), stdout: stdout(), stderr: stderr() };
  }
}
