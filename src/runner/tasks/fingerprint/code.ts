import type { Member } from "../../../core/model/declared/declarations.js";
import type { Route } from "../../../core/model/routes/route.js";
import { uniqueName } from "../../../support/system/files.js";
import { digest } from "../../engine/index.js";
import type { TaskFile } from "../project.js";
import { type Module, Modules } from "./modules.js";

/** Where a method is called or taken by its name. */
const MENTION = /(?:this|super|prototype)\s*!?\??\.\s*([\w$]+)|\.\s*([\w$]+)\s*(?:[(`<]|\?\.|\.(?:call|apply|bind)\b)/g;
/** Ways to reach a method that do not show its name. */
const NAMELESS = /\]\s*!?\(|(?:this|super|any\)|prototype)\s*\[|\}\s*=\s*this\b|Reflect\./;
const INVOKES = /[.{,]\s*(?:invoke|execute)\b/;
const USES = /\buses\s*[(,}:]|\.uses\b/;

/** A task's code. */
export interface TaskCode {
  /** A hash for each of its files. */
  readonly hashes: readonly (readonly [file: string, hash: string])[];
  /** Whether it tells `uses` of files. */
  readonly discovers: boolean;
}

/** Some of a module's text. */
interface Part {
  readonly hash: string;
  readonly imports: readonly (readonly [file: string, late: boolean])[];
  readonly invokes: boolean;
  readonly discovers: boolean;
}

/** A module cut into the bodies of its tasks, and the rest. */
interface Cut {
  readonly rest: Part;
  readonly bodies: ReadonlyMap<string, Part>;
}

/**
 * Says what code a task runs: its task file and the local files that this imports, without the bodies of other tasks.
 * A body stays in wherever the text leaves a doubt whether something else can call it.
 */
export class Code {
  private readonly modules: Modules;
  private readonly cuts = new WeakMap<Module, Cut>();
  private cuttable: readonly string[] | undefined;

  /** @param tasks Gives every task of the project. */
  constructor(
    private readonly tasks: () => readonly Route[],
    private readonly taskFiles: readonly TaskFile[],
  ) {
    this.modules = new Modules(taskFiles.flatMap(({ compiled }) => compiled));
  }

  /** @param routes A task, and the plain tasks that it takes its word from. */
  of(routes: readonly Route[]): TaskCode {
    if (!this.taskFiles.length) return classesOf(routes);
    const own = new Set(routes.map(({ spec }) => bodyOf(spec.blueprint.type, spec.body)));
    const files = new Set(routes.flatMap((route) => this.filesOf(route)));
    const reading = this.read([...files], own);
    // Any task may be invoked, by a name that only the run knows.
    return reading.invokes ? this.read(this.taskFiles, undefined) : reading;
  }

  /** A namespace with a file of its own has nothing of the root's but its hooks. */
  private filesOf({ trail, root }: Route): TaskFile[] {
    const own = this.taskFiles.filter(({ type }) => trail[1]?.spec.blueprint.type === type && !trail[1]?.spec.isMethod);
    const roots = this.taskFiles.filter(({ type }) => !type || type === root.spec.blueprint.type);
    return own.length && !root.spec.blueprint.hooks.length ? own : [...roots, ...own];
  }

  /** @param kept The bodies that count. Without it, all do. */
  private read(taskFiles: readonly TaskFile[], kept: ReadonlySet<string> | undefined) {
    const hashes: [string, string][] = [];
    let [invokes, discovers] = [false, false];
    const queue = new Map(taskFiles.map(({ source, loadedAt }) => [source, loadedAt]));
    for (const [source, loadedAt] of queue) {
      const module = this.modules.read(source);
      const { rest, bodies } = this.cut(module);
      const parts = [rest, ...[...(kept ?? bodies.keys())].flatMap((body) => bodies.get(body) ?? [])];
      for (const part of parts) {
        invokes ||= part.invokes;
        discovers ||= part.discovers;
        for (const [file, late] of part.imports) if (!queue.has(file)) queue.set(file, late ? Infinity : loadedAt);
      }
      // The text of a file that was saved after it was loaded is not what runs.
      const doubt = module.changedAt > loadedAt ? uniqueName() : "";
      const late = loadedAt === Infinity ? this.modules.rewritten(source) : "";
      hashes.push([source, digest(parts.map(({ hash }) => hash).join() + doubt + late)]);
    }
    return { hashes, invokes, discovers };
  }

  private cut(module: Module): Cut {
    const known = this.cuts.get(module);
    if (known) return known;
    const part = (text: string): Part => ({
      // Where the project and its packages lie is no part of the code.
      hash: digest(
        module.addresses.reduce((rest, [address, written]) => rest.replaceAll(address, () => written), text),
      ),
      imports: this.modules.importsOf(module, text),
      invokes: INVOKES.test(text),
      discovers: USES.test(text),
    });
    this.cuttable ??= this.findCuttable();
    const bodies = this.cuttable.filter((body) => module.text.includes(body));
    const rest = bodies.reduce((text, body) => text.replaceAll(body, ""), module.text);
    const cut = { rest: part(rest), bodies: new Map(bodies.map((body) => [body, part(body)])) };
    this.cuts.set(module, cut);
    return cut;
  }

  /** The bodies that nothing but the runner can call, the longest first. */
  private findCuttable(): string[] {
    const sources = new Set(this.taskFiles.map(({ source }) => source));
    const mentioned = new Set<Member | undefined>();
    for (const source of sources) {
      const module = this.modules.read(source);
      if (NAMELESS.test(module.written)) return [];
      for (const [, one, other] of module.written.matchAll(MENTION)) mentioned.add(one ?? other);
      for (const [file] of this.modules.importsOf(module, module.text)) sources.add(file);
    }
    const specs = this.tasks().map(({ spec }) => spec);
    for (const { hooks, handlers } of new Set(specs.map(({ blueprint }) => blueprint))) {
      for (const { member } of [...hooks, ...handlers]) mentioned.add(member);
    }
    const bodies = specs.flatMap(({ blueprint, body }) => {
      const text = typeof body === "string" && !mentioned.has(body) ? bodyOf(blueprint.type, body) : "";
      // Any other text is that of a wrapper, which more than tasks may share.
      return text.replace(/^async\s+/, "").startsWith(`${String(body)}(`) ? text : [];
    });
    return [...new Set(bodies)].sort((one, other) => other.length - one.length);
  }
}

function bodyOf(type: { prototype: Record<Member, unknown> }, body: Member | undefined): string {
  return body === undefined ? "" : String(type.prototype[body]);
}

/** Where no file is known, the text of the classes is all that there is to go by. */
function classesOf(routes: readonly Route[]): TaskCode {
  const texts = new Set<string>();
  for (const { spec } of routes) {
    texts.add(bodyOf(spec.blueprint.type, spec.body));
    // The classes that have `sh` and `context` are thrud's own.
    for (
      let type = spec.blueprint.type;
      type.prototype && !Object.hasOwn(type.prototype, "sh");
      type = Object.getPrototypeOf(type)
    ) {
      if (!Object.hasOwn(type.prototype, "context")) texts.add(String(type));
    }
  }
  const text = [...texts].join();
  return { hashes: [["its class", digest(text)]], discovers: USES.test(text) };
}
