import type { ChildProcess, IOType } from "node:child_process";
import type { Socket } from "node:net";
import type { Env } from "../../support/system/env.js";
import { childProcess, fs, orElse } from "../../support/system/node.js";
import { shellWord } from "../../support/text/shell.js";
import type { Child } from "./children.js";
import { NODE_ON_LINUX } from "./fifos.js";

const { EventEmitter } = process.getBuiltinModule("node:events");

/** So few lines are not worth a shell. */
const FIRST_LINES = 8;
/** Any other name a shell cannot set, or takes for one of its own. */
const SETTABLE = /^(?!(BASH\w*|SHELLOPTS|E?UID|PPID|OPTIND|IFS|RANDOM|SECONDS|LINENO)$)[A-Za-z_]\w*$/;

/** Where and how a program is to run. */
interface ProgramOptions {
  readonly cwd: string;
  readonly env: Env;
  readonly stdio: readonly (IOType | number)[];
}

/**
 * Idle shells that start the programs of a run which has many. To start one itself, Node forks, and then pays a fault for
 * each page of memory that it touches: that takes longer than a short program does. A shell has next to no memory.
 */
export class IdleShells {
  private readonly idle = new Set<IdleShell>();
  private asked = 0;
  /** Whose rights the shells have. */
  private user: string | undefined;

  /**
   * Gives `undefined` wherever the program could tell the difference.
   *
   * @param stopped Whether the program has been told to stop, and so its shell with it.
   */
  start(words: readonly string[], { cwd, env, stdio }: ProgramOptions, stopped: () => boolean): Child | undefined {
    if (++this.asked <= FIRST_LINES || stdio.includes("pipe")) return undefined;
    const status = orElse("", () => fs.readFileSync("/proc/self/status", "latin1"));
    const [umask, user] = [/^Umask:\s*(\d+)/m.exec(status)?.[1], status.match(/^(Uid|Gid|Groups):.*/gm)?.join()];
    this.user ??= sharesDescriptors() ? user : "";
    const variables = Object.entries(env).filter(([, value]) => value !== undefined);
    if (!umask || user !== this.user || !variables.every(([name]) => SETTABLE.test(name))) return undefined;
    const command = [
      `{ umask ${umask} && cd ${shellWord(cwd)} && unset PWD OLDPWD &&`,
      ...variables.map(([name, value]) => `${name}=${shellWord(String(value))}`),
      ...words.map(shellWord),
      "; }",
      ...stdio.map(redirection),
      "3<&- 4>&- 5>&-; echo $?\n",
    ].join(" ");
    if (command.includes("\0")) return undefined;

    const shell: IdleShell = this.idle.values().next().value ?? new IdleShell(() => this.idle.delete(shell));
    this.idle.delete(shell);
    return shell.run(command, () => (stopped() ? shell.dismiss() : this.idle.add(shell)));
  }
}

/** A shell that reads commands, and answers each with its exit code. It has the runner's streams as 3, 4 and 5. */
class IdleShell {
  private readonly shell: ChildProcess;
  private running: { readonly child: InstanceType<typeof EventEmitter>; readonly free: () => void } | undefined;

  constructor(gone: () => void) {
    this.shell = childProcess().spawn("/bin/sh", [], { env: {}, stdio: ["pipe", "pipe", "ignore", 0, 1, 2] });
    const { shell } = this;
    for (const event of ["exit", "error"]) {
      shell.on(event, (...how) => {
        gone();
        this.running?.child.emit(event, ...how);
      });
    }
    shell.stdout?.on("data", (answer) => this.answered(Number(answer)));
    // Ctrl-C is for the program to handle.
    shell.stdin?.on("error", () => {}).write("trap : INT\n");
    (shell.stdin as Socket | null)?.unref();
  }

  /** @param free Is called when the command has ended, unless the shell has too. */
  run(command: string, free: () => void): Child {
    const child = Object.assign(new EventEmitter(), { pid: this.shell.pid, stdout: null, stderr: null });
    this.running = { child, free };
    this.holdProcess("ref");
    this.shell.stdin?.write(command);
    return child;
  }

  dismiss(): void {
    this.shell.stdin?.end();
  }

  private answered(exitCode: number): void {
    const { running } = this;
    this.running = undefined;
    this.holdProcess("unref");
    running?.free();
    running?.child.emit("exit", exitCode, null);
  }

  private holdProcess(how: "ref" | "unref"): void {
    this.shell[how]();
    (this.shell.stdout as Socket | null)?.[how]();
  }
}

function redirection(stream: IOType | number, fd: number): string {
  const arrow = fd === 0 ? "<" : `${fd}>`;
  if (stream === "inherit") return `${arrow}&${fd + 3}`;
  return arrow + (typeof stream === "number" ? `/proc/${process.pid}/fd/${stream}` : "/dev/null");
}

/** Whether a child can open what this process has open. One with special privileges hides that. */
function sharesDescriptors(): boolean {
  if (!NODE_ON_LINUX) return false;
  const isOwn = () => fs.readlinkSync("/proc/self") === `${process.pid}`;
  return orElse(false, () => isOwn() && fs.statSync("/proc/self/fd").uid === process.geteuid?.());
}
