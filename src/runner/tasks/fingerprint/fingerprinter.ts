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
import { traitsOf } from "../api/traits.js";
import type { Catalog } from "../plan/catalog.js";
import type { PlannedTask } from "../plan/task.js";
import type { Project, TaskFile } from "../project.js";
import { Code, type TaskCode } from "./code.js";

const ARGUMENTS = "its arguments";
/** The options that a task lacks, and that flow through it to the tasks that it invokes. */
const PASSED_ON = "option that it passes on";
const VARIABLE = "variable ";
const WHOLE = { depth: 20, maxArrayLength: Infinity, maxStringLength: Infinity, breakLength: Infinity };

/** What is the same for every task of a route. */
interface Recipe {
  readonly code: readonly (readonly [string, string])[];
  readonly discovers: boolean;
  readonly variables: readonly string[];
  /** The last recorded facts that were found to hold. A rule's targets share them. */
  unchanged?: { readonly facts: Fingerprint; readonly validated: Invocation };
}

export function optionFact({ parameter }: Slot): string {
  return `option ${labelOf(parameter)}`;
}

/** The facts of a record: a task's code, its values and its variables, each as a hash. */
export class Fingerprinter implements FingerprintSource<PlannedTask> {
  private readonly code: Code;
  private readonly recipes = new Map<Route | string, Recipe>();
  /** They are hashed before any body can change them. */
  private readonly values = new WeakMap<Invocation, Fingerprint>();

  /** @param typed The names of the variables on the command line. */
  constructor(
    private readonly catalog: Catalog,
    private readonly project: Project,
    private readonly host: Host,
    private readonly typed: readonly string[],
  ) {
    this.code = new Code(() => catalog.allRoutes, project.taskFiles ?? programOf(host));
  }

  fingerprintOf(task: PlannedTask, plain: readonly PlannedTask[], recorded: Fingerprint | undefined): Fingerprint {
    const recipe = this.recipeOf(task, plain);
    const { code, variables, unchanged } = recipe;
    if (recorded && unchanged?.facts === recorded && unchanged.validated === task.validated) return recorded;
    const facts = new Map(code);
    for (const [name, hash] of this.valuesOf(task.validated)) {
      if (name === ARGUMENTS || !recorded || recorded.has(name)) facts.set(name, hash);
    }
    for (const name of variables) this.addVariable(name, facts);
    for (const name of recorded?.keys() ?? []) {
      if (name.startsWith(VARIABLE)) this.addVariable(name.slice(VARIABLE.length), facts);
    }
    // A body may set a variable, so those are looked at again for every task.
    const isSettled = ([name, hash]: [string, string]) => facts.get(name) === hash && !name.startsWith(VARIABLE);
    if (recorded?.size === facts.size && !variables.length && [...recorded].every(isSettled)) {
      recipe.unchanged = { facts: recorded, validated: task.validated };
    }
    return facts;
  }

  callsUses(task: PlannedTask): boolean {
    return this.recipeOf(task, []).discovers;
  }

  valuesOf(invocation: Invocation): Fingerprint {
    const known = this.values.get(invocation);
    if (known) return known;
    const facts = new Map<string, string>();
    for (const slot of invocation.route.slots) {
      const { builtin, kind, settings } = slot.parameter;
      if (builtin) continue;
      const { value, givens } = invocation.values.outcomes[slot.index] ?? {};
      // What a converter makes may hide its content.
      const texts = typeof (settings.type ?? "") === "string" ? undefined : givens?.map(({ text }) => text);
      const shown = process.getBuiltinModule("node:util").inspect([value, texts], WHOLE);
      const name = kind === "option" ? optionFact(slot) : ARGUMENTS;
      facts.set(name, digest((facts.get(name) ?? "") + this.portable(shown)));
    }
    const passing = flowsFrom(invocation.values).filter((flow) => flow.route !== invocation.route);
    const said = passing.map(({ slot, outcome }) => [
      labelOf(slot.parameter),
      outcome.givens ? textOf(outcome.givens) : outcome.value,
    ]);
    facts.set(PASSED_ON, digest(this.portable(process.getBuiltinModule("node:util").inspect(said, WHOLE))));
    this.values.set(invocation, facts);
    return facts;
  }

  private addVariable(name: string, facts: Map<string, string>): void {
    const value = this.host.env[name];
    if (value !== undefined) facts.set(VARIABLE + name, digest(`${name}=${this.portable(value)}`));
  }

  /** A path into the project is the same value when the project has moved. */
  private portable(text: string): string {
    const { folder } = this.project;
    return folder.length > 1 ? text.replaceAll(folder + path.sep, "\0/").replaceAll(`'${folder}'`, "\0") : text;
  }

  private recipeOf({ route }: PlannedTask, plain: readonly PlannedTask[]): Recipe {
    const routes = plain.length ? [...new Set([route, ...plain.map((one) => one.route)])] : undefined;
    const key = routes?.map((one) => one.path.join("\0")).join("\n") ?? route;
    const known = this.recipes.get(key);
    if (known) return known;
    const recipe = this.read(route, this.code.of(routes ?? [route]));
    this.recipes.set(key, recipe);
    return recipe;
  }

  private read({ spec }: Route, { hashes, discovers }: TaskCode): Recipe {
    const declared = traitsOf(spec.steps, "inputs").flatMap(({ env }) => env ?? []);
    const code = hashes.map(([file, hash]) => [`code ${this.catalog.files.disk.canonicalPath(file)}`, hash] as const);
    return { code, discovers, variables: [...declared, ...this.typed] };
  }
}

/** In a program other than the runner, the program's own file stands for the task file. */
function programOf(host: Host): TaskFile[] {
  const source = host.ownsProcess ? orElse("", () => fs.realpathSync(process.argv[1] ?? "")) : "";
  return isFile(source) ? [{ source, type: undefined, compiled: [], loadedAt: performance.timeOrigin }] : [];
}
