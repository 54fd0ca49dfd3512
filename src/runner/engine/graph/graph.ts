import { CommandError } from "../../../core/errors/index.js";

/** A file that a task builds. */
export interface Target {
  readonly path: string;
  readonly trait: {
    readonly sources: readonly string[];
    readonly by?: "time" | "content";
    readonly depfile?: string;
  };
  readonly stem?: string;
  /** Its sources with the stem filled in, if none looks like a glob. It spares a rule's many targets some work. */
  readonly plainSources?: readonly string[];
}

/** What `@inputs` and `@outputs` say of a task. */
export interface DeclaredFiles {
  readonly inputs: readonly string[] | undefined;
  readonly outputs: readonly string[];
  /** Whether what the last run made is removed first. */
  readonly clean: boolean;
  /** Whether nothing can show it to be fresh: it is a service, or has neither inputs nor a test of its own. */
  readonly alwaysRuns: boolean;
}

/** One node of a plan. It is frozen: what becomes of it in a run is for the scheduler and the records to know. */
export interface Task {
  /** What tells it from the other tasks of a run. */
  readonly id: string;
  readonly name: string;
  readonly prerequisites: readonly this[];
  readonly target: Target | undefined;
  /** The files and globs that it needs, other than those that name a task. */
  readonly neededFiles: readonly string[];
  readonly declared: DeclaredFiles | undefined;
}

/** Whether a task has a record. The others are plain, and run whenever they are reached. */
export function isRecorded({ target, declared }: Task): boolean {
  return target !== undefined || declared !== undefined;
}

/**
 * Some tasks and all that they need, each once and after its prerequisites. It keeps a stack of its own, so the depth of
 * the graph does not matter.
 *
 * @param shouldDescend Whether to go on to a task's prerequisites.
 */
export function topologicalOrder<Node extends Task>(
  tasks: readonly Node[],
  shouldDescend: (task: Node) => boolean,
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
      if (task.prerequisites.length && shouldDescend(task)) stack.push({ task, rest: task.prerequisites, next: 0 });
      else ordered.push(task);
    }
  }
  return ordered;
}

/** @param cycle Each needs the next, and the last needs the first. */
export function cycleError(cycle: readonly Task[]): CommandError {
  const names = [...cycle, ...cycle.slice(0, 1)].map((task) => task.name);
  return new CommandError(`tasks need each other in a cycle: ${names.join(" -> ")}`);
}
