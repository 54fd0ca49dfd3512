import type { Host } from "../../core/dispatch/host/host.js";
import { CommandError } from "../../core/errors/index.js";
import { childProcess, fs, path } from "../../support/system/node.js";
import { runInChild } from "./restart.js";

/** Follow children, stop only at these calls, and list those that succeed, with real paths and in hexadecimal. */
const FLAGS = [
  "-f",
  "--seccomp-bpf",
  "-y",
  "-xx",
  "-z",
  "-qq",
  "-e",
  "signal=none",
  "-e",
  "trace=/^(open|openat2?|creat|execve)$",
];

/** Runs the same command line under strace, for `--check-inputs`. */
export function runUnderStrace(host: Host): Promise<never> {
  const { error, status, stderr } = childProcess().spawnSync("strace", [...FLAGS, "-o", "/dev/null", "true"], {
    env: host.env,
    encoding: "utf8",
  });
  if (error) {
    const remedy = 'Install it, as with "apt install strace". It runs only on Linux.';
    throw new CommandError(`--check-inputs needs strace\n  ${remedy}`, { cause: error });
  }
  if (status !== 0)
    throw new CommandError(
      `strace 5.3 or later has to be able to trace programs here\n  ${stderr.trim().split("\n")[0]}`,
    );
  const folder = fs.mkdtempSync(path.join(process.getBuiltinModule("node:os").tmpdir(), "thrud-"));
  process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
  const straceLog = path.join(folder, "log");
  // With io_uring, Node would open files without a call that strace sees.
  const origin = { cwd: process.cwd(), env: { ...host.env, UV_USE_IO_URING: "0" } };
  return runInChild(host, origin, { straceLog }, ["strace", ...FLAGS, "-o", straceLog]);
}
