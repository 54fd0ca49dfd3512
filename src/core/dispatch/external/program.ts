import type { ChildProcess } from "node:child_process";
import { childProcess, exitCodeOfSignal, path } from "../../../support/system/node.js";
import { endBySignal } from "../../../support/system/signals.js";
import { echoPath } from "../../../support/text/escape.js";
import { CommandError } from "../../errors/index.js";
import type { Host } from "../host/host.js";

export const SCRIPT_EXTENSIONS = [".js", ".mjs", ".cjs"];
const FORWARDED_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

/** Whether a file is JavaScript. A script is run by the same runtime as this program, so it needs no `#!` line. */
export function isScript(file: string): boolean {
  return SCRIPT_EXTENSIONS.includes(path.extname(file));
}

/** Runs a program without a shell, and resolves to its exit code. */
export async function runProgram(file: string, words: readonly string[], host: Host): Promise<number> {
  const [program, args] = isScript(file) ? [process.execPath, [file, ...words]] : [file, words];
  const { ownsProcess } = host;
  // Listening starts first: a signal just after the spawn would otherwise orphan the child.
  const stopForwarding = ownsProcess ? forwardSignals((signal) => child.kill(signal)) : undefined;
  const child = childProcess().spawn(program, args, {
    cwd: host.cwd,
    env: host.env,
    stdio: ownsProcess ? "inherit" : "pipe",
  });
  const disconnect = stopForwarding ?? connect(child, host);
  const [code, signal] = await new Promise<[number | null, NodeJS.Signals | null]>((resolve, reject) => {
    child.on("close", (...end) => resolve(end));
    child.on("error", (error) =>
      reject(new CommandError(`cannot run ${echoPath(file)}: ${error.message}`, { exitCode: 126 })),
    );
  }).finally(disconnect);
  if (ownsProcess && signal && FORWARDED_SIGNALS.some((forwarded) => forwarded === signal)) endBySignal(signal);
  return signal ? exitCodeOfSignal(signal) : (code ?? 1);
}

function forwardSignals(kill: (signal: NodeJS.Signals) => void): () => void {
  // A terminal sends Ctrl-C and Ctrl-\ to the child directly, and many programs skip their clean-up on a second signal.
  const onTerminal = process.stderr.isTTY || process.stdout.isTTY;
  const forward = (signal: NodeJS.Signals) =>
    (onTerminal && (signal === "SIGINT" || signal === "SIGQUIT")) || kill(signal);
  for (const signal of FORWARDED_SIGNALS) process.on(signal, forward);
  return () => {
    for (const signal of FORWARDED_SIGNALS) process.off(signal, forward);
  };
}

function connect(child: ChildProcess, host: Host): () => void {
  child.stdout?.setEncoding("utf8").on("data", (text) => host.stdout.write(text));
  child.stderr?.setEncoding("utf8").on("data", (text) => host.stderr.write(text));
  const { Readable } = process.getBuiltinModule("node:stream");
  const stdin = host.stdin instanceof Readable ? host.stdin : Readable.from(host.stdin);
  // The child need not read its input.
  if (child.stdin) stdin.pipe(child.stdin.on("error", () => {}));
  const stop = () => child.kill();
  host.signal.addEventListener("abort", stop);
  return () => {
    if (child.stdin) stdin.unpipe(child.stdin);
    host.signal.removeEventListener("abort", stop);
  };
}
