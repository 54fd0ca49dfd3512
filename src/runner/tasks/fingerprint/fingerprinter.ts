import type { Host } from "../../../core/dispatch/host/host.js";
import type { Invocation } from "../../../core/dispatch/invocation.js";
import { flowsFrom } from "../../../core/dispatch/invoke/flows.js";
import type { Route } from "../../../core/model/routes/route.js";
import type { Slot } from "../../../core/model/routes/slot.js";
import { labelOf } from "../../../core/model/specs/spec.js";
import { textOf } from "../../../core/parse/raw-value.js";
import { isFile } from "../../../support/system/files.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import { digest, type Fingerprint, type FingerprintSource } from "../../engine/index.js";
import type { Catalog } from "../plan/catalog.js";
import type { PlannedTask } from "../plan/task.js";
import type { Project, TaskFile } from "../project.js";
import { CodeHasher, type TaskCode } from "./code.js";
import {
  declaredVariables,
  hashVariable,
  isDiscoveredVariableEntry,
  optionVariables,
  variableEntryName,
  variableOf,
} from "./variables.js";

const ARGUMENTS = "its arguments";
/** The fingerprint entry for options that a task does not declare, but that flow through it to the tasks it invokes. */
const PASSED_ON = "option that it passes on";
/** The entry for the config file, which may set the options of invoked tasks. */
const CONFIG_FILE = "option file";
const UNTRUNCATED = { depth: 20, maxArrayLength: Infinity, maxStringLength: Infinity, breakLength: Infinity };

/** The part of a fingerprint that is the same for every task of a route. */
interface RouteFingerprint {
  readonly code: readonly (readonly [string, string])[];
  readonly source: TaskCode;
  readonly variables: readonly string[];
  /**
   * The last recorded fingerprint that was found to be unchanged. The targets of a rule share it, which saves 8% of the
   * instructions on 10,000 up-to-date targets.
   */
  unchanged?: { readonly fingerprint: Fingerprint; readonly validated: Invocation };
}

export function optionEntryName({ parameter }: Slot): string {
  return `option ${labelOf(parameter)}`;
}

/** Computes a task's fingerprint: hashes of its code, its values and its environment variables. */
export class Fingerprinter implements FingerprintSource<PlannedTask> {
  private readonly codeHasher: CodeHasher;
  private readonly byRoute = new Map<Route | string, RouteFingerprint>();
  /** The hashes of each invocation's values, computed before any body can change the values. */
  private readonly values = new WeakMap<Invocation, Fingerprint>();

  /** @param commandLineVariables The names of the environment variables that the command line sets. */
  constructor(
    private readonly catalog: Catalog,
    private readonly project: Project,
    private readonly host: Host,
    private readonly commandLineVariables: readonly string[],
  ) {
    this.codeHasher = new CodeHasher(() => catalog.allRoutes, project.taskFiles ?? programOf(host));
  }

  fingerprintOf(task: PlannedTask, plainTasks: readonly PlannedTask[], recorded: Fingerprint | undefined): Fingerprint {
    const shared = this.routeFingerprintOf(task, plainTasks);
    const { code, variables, unchanged } = shared;
    if (recorded && unchanged?.fingerprint === recorded && unchanged.validated === task.validated) return recorded;
    const fingerprint = new Map(code);
    for (const [name, hash] of this.valuesOf(task.validated)) {
      if (name === ARGUMENTS || !recorded || recorded.has(name)) fingerprint.set(name, hash);
    }
    for (const variable of variables) this.addVariable(variableEntryName(variable, false), fingerprint);
    for (const name of recorded?.keys() ?? []) this.addVariable(name, fingerprint);
    // A body may set an environment variable, so a fingerprint with variables is computed again for every task.
    const isUnchanged = ([name, hash]: [string, string]) =>
      fingerprint.get(name) === hash && variableOf(name) === undefined;
    if (recorded?.size === fingerprint.size && !variables.length && [...recorded].every(isUnchanged)) {
      shared.unchanged = { fingerprint: recorded, validated: task.validated };
    }
    return fingerprint;
  }

  /** Returns entries for the variables that a depfile lists or that invoked tasks read, whether or not they are set. */
  discoveredVariables(listed: readonly string[], invoked: readonly PlannedTask[]): Fingerprint {
    const { files } = this.catalog;
    const fingerprint = new Map<string, string>();
    for (const variable of listed) this.addVariable(variableEntryName(variable, true), fingerprint);
    for (const task of invoked) {
      // The record of a task that was skipped tells what that task has invoked in turn.
      const recorded = files.store.records.get(files.recordKeyOf(task))?.fingerprint.keys() ?? [];
      const ofRecord = [...recorded].flatMap((name) => variableOf(name) ?? []);
      for (const variable of [...declaredVariables(task), ...optionVariables(task), ...ofRecord])
        this.addVariable(variableEntryName(variable, true), fingerprint);
    }
    return fingerprint;
  }

  /** Returns the present hash for an entry that a fingerprint has only if the body read it, or else `undefined`. */
  hashOfRead(entryName: string, task: PlannedTask): string | undefined {
    if (entryName.startsWith("option ")) return this.valuesOf(task.validated).get(entryName) ?? "";
    const entries = new Map<string, string>();
    if (isDiscoveredVariableEntry(entryName)) this.addVariable(entryName, entries);
    return entries.get(entryName);
  }

  codeOf(task: PlannedTask): TaskCode {
    return this.routeFingerprintOf(task, []).source;
  }

  callsUses(task: PlannedTask): boolean {
    return this.codeOf(task).callsUses;
  }

  valuesOf(invocation: Invocation): Fingerprint {
    const known = this.values.get(invocation);
    if (known) return known;
    const fingerprint = new Map<string, string>();
    for (const slot of invocation.route.slots) {
      const { builtin, kind, settings } = slot.parameter;
      if (builtin) continue;
      const { value, givens } = invocation.values.outcomes[slot.index] ?? {};
      // A converter's result may hide its content from `inspect`, so the raw text is hashed too.
      const texts = typeof (settings.type ?? "") === "string" ? undefined : givens?.map(({ text }) => text);
      const shown = process.getBuiltinModule("node:util").inspect([value, texts], UNTRUNCATED);
      const name = kind === "option" ? optionEntryName(slot) : ARGUMENTS;
      fingerprint.set(name, digest((fingerprint.get(name) ?? "") + this.portable(shown)));
    }
    const passing = flowsFrom(invocation.values).filter((flow) => flow.route !== invocation.route);
    const passedValues = passing.map(({ slot, outcome }) => [
      labelOf(slot.parameter),
      outcome.givens ? textOf(outcome.givens) : outcome.value,
    ]);
    fingerprint.set(
      PASSED_ON,
      digest(this.portable(process.getBuiltinModule("node:util").inspect(passedValues, UNTRUNCATED))),
    );
    if (invocation.route.program.config) {
      const { configFiles } = invocation.values.sources;
      const { disk, stamps } = this.catalog.files;
      const hashes = configFiles.map((file) => stamps.ofInput(disk.canonicalPath(file), true)?.hash);
      fingerprint.set(CONFIG_FILE, hashes.join());
    }
    this.values.set(invocation, fingerprint);
    return fingerprint;
  }

  /** Adds an entry if it is about a variable. A discovered variable needs one even if it is unset, to be remembered. */
  private addVariable(entryName: string, fingerprint: Map<string, string>): void {
    const variable = variableOf(entryName);
    if (variable === undefined) return;
    const hash = hashVariable(variable, this.host.env, (value) => this.portable(value));
    if (hash || isDiscoveredVariableEntry(entryName)) fingerprint.set(entryName, hash ?? "");
  }

  /** Replaces the project's folder in a text, so that hashes stay the same when the project moves. */
  portable(text: string): string {
    const { folder } = this.project;
    return folder.length > 1 ? text.replaceAll(folder + path.sep, "\0/").replaceAll(`'${folder}'`, "\0") : text;
  }

  private routeFingerprintOf(task: PlannedTask, plainTasks: readonly PlannedTask[]): RouteFingerprint {
    const { route } = task;
    const routes = plainTasks.length ? [...new Set([route, ...plainTasks.map((other) => other.route)])] : undefined;
    const key = routes?.map((other) => other.path.join("\0")).join("\n") ?? route;
    const known = this.byRoute.get(key);
    if (known) return known;
    const shared = this.createRouteFingerprint(task, this.codeHasher.of(routes ?? [route]));
    this.byRoute.set(key, shared);
    return shared;
  }

  private createRouteFingerprint(task: PlannedTask, source: TaskCode): RouteFingerprint {
    const code = source.hashes.map(
      ([file, hash]) => [`code ${this.catalog.files.disk.canonicalPath(file)}`, hash] as const,
    );
    // Where the cache is does not change what a task makes.
    const typed = this.commandLineVariables.filter((name) => !name.startsWith("THRUD_CACHE_"));
    return { code, source, variables: [...declaredVariables(task), ...typed] };
  }
}

/** In a program other than the runner, the program's own file stands for the task file. */
function programOf(host: Host): TaskFile[] {
  const source = host.ownsProcess ? orElse("", () => fs.realpathSync(process.argv[1] ?? "")) : "";
  return isFile(source) ? [{ source, type: undefined, compiled: [], loadedAt: performance.timeOrigin }] : [];
}
