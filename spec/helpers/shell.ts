import { option } from "thrud";
import { Tasks } from "thrud/tasks";
import { capture } from "thrud/testing";
import { baseEnv } from "./processes.js";
import { scratch } from "./scratch.js";

export const cwd = scratch({ "sub/file": "" });

/** Runs a command whose body is given its `sh`, and itself. */
export const running = (work, argv = [], env = baseEnv) =>
  capture(
    class extends Tasks {
      @option("--token <t>", { secret: true }) token;
      run() {
        return work(this.sh, this);
      }
    },
    argv,
    { cwd, env },
  );
