import type { StdioOptions } from "node:child_process";
import type { Writable } from "node:stream";
import { childProcess } from "./node.js";

// Node cannot redirect a file descriptor, so this file patches each API that can write to stdout.

const SPAWN_FUNCTIONS = ["spawn", "spawnSync", "fork", "execSync", "execFileSync"] as const;

/** Redirects this process's writes to stdout to another stream. Returns a function that undoes the redirection. */
export function divertStdout(to: Writable): () => void {
  const { stdout } = process;
  // Patch `write` itself, since a library may already hold the stream, as the console does once it has printed.
  const write = (...args: unknown[]) => Reflect.apply(to.write, to, args) || true;
  const restorers = [replace(stdout, "write", write)];
  // Bun's and Deno's consoles do not write through the stream.
  if (process.versions.bun || process.versions.deno) {
    const { Console } = process.getBuiltinModule("node:console");
    const plain = new Console({ stdout: to, stderr: process.stderr });
    for (const name of Object.keys(plain)) restorers.push(replace(console, name, Reflect.get(plain, name)));
  }
  return () => {
    for (const undo of restorers) undo();
  };
}

/** Permanently redirects stdout to stderr, for this process and for the children that it starts. */
export function sendStdoutToStderr(): void {
  divertStdout(process.stderr);
  replace(process, "stdout", process.stderr);
  const children = childProcess();
  for (const name of SPAWN_FUNCTIONS) {
    const start = children[name];
    replace(children, name, (...args: unknown[]) =>
      Reflect.apply(start, children, divertArguments(args, name === "fork")),
    );
  }
  process.getBuiltinModule("node:module").syncBuiltinESMExports();
  // Patching the prototype also covers code that saved a reference to `spawn` earlier.
  const { prototype } = children.ChildProcess;
  const launch = Reflect.get(prototype, "spawn");
  replace(prototype, "spawn", function (this: unknown, options: { stdio?: StdioOptions }) {
    return Reflect.apply(launch, this, [{ ...options, stdio: withoutStdout(options.stdio) }]);
  });
}

/**
 * Rewrites the arguments of a `child_process` function so that the child does not inherit stdout. A string as the
 * `stdio` of `fork` is left for the patched prototype, since `fork` must first add its IPC channel.
 */
function divertArguments(args: readonly unknown[], isFork: boolean): unknown[] {
  const at = args.findIndex((arg, index) => index > 0 && arg && typeof arg === "object" && !Array.isArray(arg));
  const options = args[at] as { stdio?: StdioOptions } | undefined;
  if (!options?.stdio || (isFork && typeof options.stdio === "string")) return [...args];
  return args.with(at, { ...options, stdio: withoutStdout(options.stdio) });
}

function withoutStdout(stdio: StdioOptions | undefined): StdioOptions | undefined {
  const streams = stdio === "inherit" ? [stdio, stdio, stdio] : stdio;
  if (!Array.isArray(streams)) return streams;
  const isStdout = (stream: unknown, index: number) =>
    stream === 1 || Object(stream).fd === 1 || (stream === "inherit" && index === 1);
  return streams.map((stream, index) => (isStdout(stream, index) ? 2 : stream));
}

/** Replaces a property, and returns a function that puts the original back. */
export function replace(holder: object, key: string, value: unknown): () => void {
  const old = Object.getOwnPropertyDescriptor(holder, key);
  Object.defineProperty(holder, key, { value, configurable: true, writable: true, enumerable: old?.enumerable });
  return () => void (old ? Object.defineProperty(holder, key, old) : Reflect.deleteProperty(holder, key));
}
