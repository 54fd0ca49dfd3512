import { expect } from "vitest";
import { until } from "./processes.js";

const IDLE = "watching for changes";
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Starts watching. `after(line)` makes a change, and resolves to what the runs that follow it have printed. */
export function watching({ onTestFinished }, project, line) {
  const { child, done } = project.start(`-w ${line}`);
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].on("data", (text) => Object.assign(output, { [name]: output[name] + text }));
  onTestFinished(() => child.kill("SIGTERM") && done);
  const settled = async () => {
    // Long enough for a run that should not happen to show itself.
    for (let last = null; last !== output.stderr; await pause(500)) {
      await until(
        () => output.stderr.endsWith(`${IDLE}\n`),
        () => output.stdout + output.stderr,
      );
      last = output.stderr;
    }
    const result = { said: output.stdout.trim().split("\n").filter(Boolean), stderr: output.stderr };
    Object.assign(output, { stdout: "", stderr: "" });
    return result;
  };
  const after = async (change) => (await project.edit(change).then(settled)).said;
  const ignores = async (change) => {
    await project.edit(change);
    await pause(700);
    expect(output).toEqual({ stdout: "", stderr: "" });
  };
  return { child, done, settled, after, ignores };
}
