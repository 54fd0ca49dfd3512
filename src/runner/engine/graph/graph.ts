import { CommandError } from "../../../core/errors/index.js";

/** A file that a task builds. */
export interface Target {
  readonly path: string;
  readonly trait: {
    readonly sources: readonly string[];
    readonly by?: "time" | "content";
    readonly depfile?: string;
    /** The folder that the body works in, if that is not the project's. The paths in the depfile start there. */
    readonly folder?: string;
  };
  readonly stem?: string;
  /**
   * The sources with the stem filled in, or `undefined` if any looks like a glob. If each target of a rule parses the
   * patterns again, a run of 10,000 up-to-date targets takes 5% more instructions.
   */
  readonly plainSources?: readonly string[];
}

/** What a task declares with `@inputs` and `@outputs`. */
export interface DeclaredFiles {
  readonly inputs: readonly string[] | undefined;
  /** The entries of `inputs` that leave out what git ignores. It is `undefined` if there are none. */
  readonly inputsWithGitignore: readonly string[] | undefined;
  readonly outputs: readonly string[];
  /** What is removed before the task runs: the outputs of its last run, or `"all"` that is in its outputs. */
  readonly clean: boolean | "all";
  /** Whether a run that has no script to run may leave no outputs. The task's inputs then stand for its result. */
  readonly mayMakeNothing?: boolean;
  readonly isService?: boolean;
  /** Whether the task can never be fresh: it is a service, or has neither `@inputs` nor `@upToDate`. */
  readonly alwaysRuns: boolean;
}

/** A node of the task graph. It is immutable: the scheduler and the records hold its state during a run. */
export interface Task {
  /** Unique among the tasks of a run. */
  readonly id: string;
  readonly name: string;
  readonly prerequisites: readonly this[];
  /** The prerequisites that `@needs` names as tasks. The others are only the producers of files that the task reads. */
  readonly namedPrerequisites: readonly this[];
  /** Whether the task's command can run as several tasks, because it takes arguments or is a rule. */
  readonly hasVariants: boolean;
  readonly target: Target | undefined;
  /** The entries of `@needs` that are files or globs, rather than names of tasks. */
  readonly neededFiles: readonly string[];
  readonly declared: DeclaredFiles | undefined;
}

/** Whether a task's builds are recorded. A task without records is called "plain", and is never skipped. */
export function isRecorded({ target, declared }: Task): boolean {
  return target !== undefined || declared !== undefined;
}

/**
 * Returns `tasks` and their transitive prerequisites, each once and after its own prerequisites. The traversal uses an
 * explicit stack, so a deep graph cannot overflow the call stack.
 *
 * @param shouldDescend Whether to include the prerequisites of a task.
 * @param edgesOf Returns the tasks that count as a task's prerequisites.
 */
export function topologicalOrder<Node extends Task>(
  tasks: readonly Node[],
  shouldDescend: (task: Node) => boolean,
  edgesOf = (task: Node): readonly Node[] => task.prerequisites,
): Node[] {
  const ordered: Node[] = [];
  const seen = new Set<Node>();
  const stack = [{ task: undefined as Node | undefined, rest: tasks, next: 0 }];
  for (let top = stack[0]; top; top = stack[stack.length - 1]) {
    const task = top.rest[top.next++];
    if (!task) {
      stack.pop();
      if (top.task) ordered.push(top.task);
    } else if (!seen.has(task)) {
      seen.add(task);
      const rest = edgesOf(task);
      if (rest.length && shouldDescend(task)) stack.push({ task, rest, next: 0 });
      else ordered.push(task);
    }
  }
  return ordered;
}

/** @param cycle Each task in the list needs the next, and the last needs the first. */
export function cycleError(cycle: readonly Task[]): CommandError {
  const names = [...cycle, ...cycle.slice(0, 1)].map((task) => task.name);
  return new CommandError(`tasks need each other in a cycle: ${names.join(" -> ")}`);
}
