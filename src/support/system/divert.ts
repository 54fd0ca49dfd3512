import type { StdioOptions } from "node:child_process";
import type { Writable } from "node:stream";
import { childProcess } from "./node.js";

// Node cannot point a file descriptor elsewhere, so stdout is kept clear by changing each way that leads to it.

const STARTERS = ["spawn", "spawnSync", "fork", "execSync", "execFileSync"] as const;

/** Sends what this process writes to stdout to another stream, until the returned function is called. */
export function divertStdout(to: Writable): () => void {
  const { stdout } = process;
  // A library may hold the stream already, as the console does once it has printed.
  const write = (...args: unknown[]) => Reflect.apply(to.write, to, args) || true;
  const undoing = [replace(stdout, "write", write)];
  // Bun's and Deno's consoles do not write through the stream.
  if (process.versions.bun || process.versions.deno) {
    const { Console } = process.getBuiltinModule("node:console");
    const plain = new Console({ stdout: to, stderr: process.stderr });
    for (const name of Object.keys(plain)) undoing.push(replace(console, name, Reflect.get(plain, name)));
  }
  return () => {
    for (const undo of undoing) undo();
  };
}

/** From here on, all that would go to stdout goes to stderr, from children too. */
export function sendStdoutToStderr(): void {
  divertStdout(process.stderr);
  replace(process, "stdout", process.stderr);
  const children = childProcess();
  for (const name of STARTERS) {
    const start = children[name];
    replace(children, name, (...args: unknown[]) => Reflect.apply(start, children, diverted(args, name === "fork")));
  }
  process.getBuiltinModule("node:module").syncBuiltinESMExports();
  // Code that took `spawn` out of the module earlier still comes through here.
  const { prototype } = children.ChildProcess;
  const launch = Reflect.get(prototype, "spawn");
  replace(prototype, "spawn", function (this: unknown, options: { stdio?: StdioOptions }) {
    return Reflect.apply(launch, this, [{ ...options, stdio: withoutStdout(options.stdio) }]);
  });
}

/** The arguments of a function that starts a child. `fork` is the one whose child inherits unless told otherwise. */
function diverted(args: readonly unknown[], forks: boolean): unknown[] {
  const at = args.findIndex((arg, index) => index > 0 && arg && typeof arg === "object" && !Array.isArray(arg));
  const options = args[at] as { stdio?: StdioOptions } | undefined;
  if (!options?.stdio || (forks && typeof options.stdio === "string")) return [...args];
  return args.with(at, { ...options, stdio: withoutStdout(options.stdio) });
}

function withoutStdout(stdio: StdioOptions | undefined): StdioOptions | undefined {
  const streams = stdio === "inherit" ? [stdio, stdio, stdio] : stdio;
  if (!Array.isArray(streams)) return streams;
  const isStdout = (stream: unknown, index: number) =>
    stream === 1 || Object(stream).fd === 1 || (stream === "inherit" && index === 1);
  return streams.map((stream, index) => (isStdout(stream, index) ? 2 : stream));
}

function replace(holder: object, key: string, value: unknown): () => void {
  const old = Object.getOwnPropertyDescriptor(holder, key);
  Object.defineProperty(holder, key, { value, configurable: true, writable: true, enumerable: old?.enumerable });
  return () => void (old ? Object.defineProperty(holder, key, old) : Reflect.deleteProperty(holder, key));
}
