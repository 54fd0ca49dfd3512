import { CommandError } from "../../../core/errors/index.js";
import { statsOf } from "../../../support/system/files.js";
import { fs, orElse } from "../../../support/system/node.js";
import { echoPath } from "../../../support/text/escape.js";
import { countsByInputs, isWithin, type Task, topologicalOrder } from "../../engine/index.js";
import type { PlannedTask } from "../plan/task.js";
import type { Recorder, TaskCheck } from "../run/recorder.js";
import { goalsAmong } from "./goals.js";
import { filesRead } from "./strace-log.js";

const NOT_THE_PROJECTS = /(^|\/)(node_modules|\.git|\.thrud)\//;

/** Implements `--check-inputs` in a runner that strace is watching. Tasks run one at a time, so each has a part of the log. */
export class InputCheck {
  /** The tasks to check, which run even if they are fresh. */
  readonly goals: readonly PlannedTask[];
  private readonly starts = new Map<PlannedTask, { readonly position: number; readonly at: number }>();

  constructor(
    private readonly log: string,
    named: readonly PlannedTask[],
    private readonly recorder: Recorder,
  ) {
    this.goals = goalsAmong(named).filter(
      ({ target, declared }) => target || (declared?.inputs && !declared.isService),
    );
    if (!this.goals.length)
      throw new CommandError("none of these tasks declares its inputs, so there is nothing to check\n  Add @inputs.", {
        exitCode: 2,
      });
  }

  /** Call this just before a body starts. */
  begin(task: PlannedTask): void {
    const { size, mtimeMs } = fs.statSync(this.log);
    if (this.goals.includes(task)) this.starts.set(task, { position: size, at: mtimeMs });
  }

  /** Call this as a body ends, before thrud reads any file itself. Returns a function that throws if files are undeclared. */
  end(check: TaskCheck): (() => void) | undefined {
    const start = this.starts.get(check.task);
    if (!start) return undefined;
    const { disk } = this.recorder.files;
    // A file that was moved into place shows no write under its own name.
    const wasThere = (file: string) => {
      const stats = statsOf(disk.locate(file));
      return stats?.isFile() === true && stats.birthtimeMs <= start.at;
    };
    const read = filesRead(this.log, start.position)
      .map((file) => disk.canonicalPath(file))
      .filter((file) => isWithin(file, ".") && !NOT_THE_PROJECTS.test(file) && wasThere(file));
    return () => {
      const declared = this.declaredFor(check);
      const missing = [...new Set(read)].filter((file) => !declared.has(file) && !check.current.isOutput(file)).sort();
      if (!missing.length) return;
      const problem = `it read ${missing.length === 1 ? "a file that is" : `${missing.length} files that are`} not among its inputs:`;
      throw new CommandError([problem, ...missing.map((file) => `  ${echoPath(file)}`)].join("\n"));
    };
  }

  /** Returns every file whose change makes the task stale. strace gives real paths, so those are included. */
  private declaredFor({ task }: TaskCheck): Set<string> {
    const { files, fingerprinter, subgraphs } = this.recorder;
    const { disk, patterns } = files;
    const paths = topologicalOrder<Task>([task], () => true, subgraphs.edgesOf).flatMap((other) => {
      const record = subgraphs.recordOf(other);
      if (!record) return patterns.files(patterns.select(other.neededFiles));
      const inputs = other === task || countsByInputs(other, record) ? [...record.inputs, ...record.discovered] : [];
      return [...inputs, ...record.outputs.map(({ stamp }) => stamp)].map(({ path }) => path);
    });
    const all = [...paths, ...fingerprinter.codeOf(task).hashes.map(([file]) => file)];
    const realPathOf = (file: string) => orElse(file, () => fs.realpathSync.native(disk.locate(file)));
    return new Set([...all, ...all.map(realPathOf)].map((file) => disk.canonicalPath(file)));
  }
}
