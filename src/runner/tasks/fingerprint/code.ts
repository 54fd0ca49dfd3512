import type { Member } from "../../../core/model/declared/declarations.js";
import type { Route } from "../../../core/model/routes/route.js";
import { uniqueName } from "../../../support/system/files.js";
import { digest } from "../../engine/index.js";
import type { FileRead, TaskFile } from "../project.js";
import { type Module, Modules } from "./modules.js";

/** Matches the places where a method is called or referenced by name. */
const MENTION = /(?:this|super|prototype)\s*!?\??\.\s*([\w$]+)|\.\s*([\w$]+)\s*(?:[(`<]|\?\.|\.(?:call|apply|bind)\b)/g;
/** Matches ways to reach a method without writing its name. */
const INDIRECT_ACCESS = /\]\s*!?\(|(?:this|super|any\)|prototype)\s*\[|\}\s*=\s*this\b|Reflect\./;
const INVOKES = /[.{,]\s*(?:invoke|execute)\b/;
const USES = /\buses\s*[(,}:]|\.uses\b/;

/** A task's code. */
export interface TaskCode {
  /** A hash for each of its files. */
  readonly hashes: readonly (readonly [file: string, hash: string])[];
  /** Whether the code calls `uses` to add inputs while it builds. */
  readonly callsUses: boolean;
  /** Whether the code may run other tasks. */
  readonly invokes: boolean;
}

/** A part of a module's text: a task's body, or everything else. */
interface Part {
  readonly hash: string;
  readonly imports: readonly (readonly [file: string, isDynamic: boolean])[];
  readonly invokes: boolean;
  readonly callsUses: boolean;
}

/** A module split into the bodies of its tasks, and the rest. */
interface SplitModule {
  readonly rest: Part;
  readonly bodies: ReadonlyMap<string, Part>;
}

/**
 * Hashes the code that a task runs: its task file and the local files that the task file imports, without the bodies of
 * other tasks, and the files that were read while it loaded. Another task's body is included whenever the text suggests
 * that other code might call it.
 */
export class CodeHasher {
  private readonly modules: Modules;
  private readonly splits = new WeakMap<Module, SplitModule>();
  private readonly readHashes = new Map<FileRead, string>();
  private importedModules: ReadonlySet<string> | undefined;
  private separableBodies: readonly string[] | undefined;

  /** @param tasks Returns every task of the project. */
  constructor(
    private readonly tasks: () => readonly Route[],
    private readonly taskFiles: readonly TaskFile[],
  ) {
    this.modules = new Modules(taskFiles.flatMap(({ compiled }) => compiled));
  }

  /** @param routes A task, and its prerequisites without records, whose code counts as part of the task's. */
  of(routes: readonly Route[]): TaskCode {
    if (!this.taskFiles.length) return hashClasses(routes);
    const ownBodies = new Set(routes.map(({ spec }) => bodyOf(spec.blueprint.type, spec.body)));
    const files = new Set(routes.flatMap((route) => this.filesOf(route)));
    const hashed = this.hashFiles([...files], ownBodies);
    // The code may invoke any task, by a name that is known only at run time, so all code counts.
    return hashed.invokes ? this.hashFiles(this.taskFiles, undefined) : hashed;
  }

  /**
   * Returns the task files of a route. A namespace with its own file depends on the root's file only if the root has
   * hooks.
   */
  private filesOf({ trail, root }: Route): TaskFile[] {
    const ownFiles = this.taskFiles.filter(
      ({ type }) => trail[1]?.spec.blueprint.type === type && !trail[1]?.spec.isMethod,
    );
    const roots = this.taskFiles.filter(({ type }) => !type || type === root.spec.blueprint.type);
    return ownFiles.length && !root.spec.blueprint.hooks.length ? ownFiles : [...roots, ...ownFiles];
  }

  /** @param includedBodies The task bodies to hash. If it is `undefined`, all are hashed. */
  private hashFiles(taskFiles: readonly TaskFile[], includedBodies: ReadonlySet<string> | undefined) {
    const hashes = new Map<string, string>();
    let [invokes, callsUses] = [false, false];
    const queue = new Map(taskFiles.map(({ source, loadedAt }) => [source, loadedAt]));
    for (const [source, loadedAt] of queue) {
      const module = this.modules.read(source);
      const { rest, bodies } = this.split(module);
      const parts = [rest, ...[...(includedBodies ?? bodies.keys())].flatMap((body) => bodies.get(body) ?? [])];
      for (const part of parts) {
        invokes ||= part.invokes;
        callsUses ||= part.callsUses;
        for (const [file, isDynamic] of part.imports)
          if (!queue.has(file)) queue.set(file, isDynamic ? Infinity : loadedAt);
      }
      // A file that was saved after it was loaded differs from the code that runs, so it gets a hash that never
      // matches.
      const nonce = module.changedAt > loadedAt ? uniqueName() : "";
      const rewrittenText = loadedAt === Infinity ? this.modules.rewritten(source) : "";
      hashes.set(source, digest(parts.map(({ hash }) => hash).join() + nonce + rewrittenText));
    }
    for (const read of new Set(taskFiles.flatMap(({ reads }) => reads ?? []))) {
      if (this.counts(read)) hashes.set(read.file, (hashes.get(read.file) ?? "") + this.hashRead(read));
    }
    return { hashes: [...hashes], invokes, callsUses };
  }

  /**
   * A file that was only found to exist needs no entry, since it gets one when it goes missing. Libraries test each
   * file that they list, and listings do not count.
   */
  private counts({ file, exists, content, isModule }: FileRead): boolean {
    if (exists && content === undefined) return false;
    if (!isModule) return true;
    // An imported module is hashed in parts. Its whole text would bring in the bodies of other tasks.
    this.importedModules ??= this.findImportedModules();
    return !this.importedModules.has(file);
  }

  private hashRead(read: FileRead): string {
    const hash = this.readHashes.get(read) ?? digest(`${read.exists} ${read.content}`);
    this.readHashes.set(read, hash);
    return hash;
  }

  /** Returns the task files, and the local files that they import outside the bodies of tasks. */
  private findImportedModules(): Set<string> {
    const sources = new Set(this.taskFiles.map(({ source }) => source));
    for (const source of sources) {
      for (const [file] of this.split(this.modules.read(source)).rest.imports) sources.add(file);
    }
    return sources;
  }

  private split(module: Module): SplitModule {
    const known = this.splits.get(module);
    if (known) return known;
    const part = (text: string): Part => ({
      // The locations of the project and its packages must not affect the hash.
      hash: digest(
        module.addresses.reduce((rest, [address, written]) => rest.replaceAll(address, () => written), text),
      ),
      imports: this.modules.importsOf(module, text),
      invokes: INVOKES.test(text),
      callsUses: USES.test(text),
    });
    this.separableBodies ??= this.findSeparableBodies();
    const bodies = this.separableBodies.filter((body) => module.text.includes(body));
    const rest = bodies.reduce((text, body) => text.replaceAll(body, ""), module.text);
    const result = { rest: part(rest), bodies: new Map(bodies.map((body) => [body, part(body)])) };
    this.splits.set(module, result);
    return result;
  }

  /** Returns the task bodies that only the runner can call, the longest first. */
  private findSeparableBodies(): string[] {
    const sources = new Set(this.taskFiles.map(({ source }) => source));
    const mentioned = new Set<Member | undefined>();
    for (const source of sources) {
      const module = this.modules.read(source);
      if (INDIRECT_ACCESS.test(module.sourceText)) return [];
      for (const [, onThis, called] of module.sourceText.matchAll(MENTION)) mentioned.add(onThis ?? called);
      for (const [file] of this.modules.importsOf(module, module.text)) sources.add(file);
    }
    const specs = this.tasks().map(({ spec }) => spec);
    for (const { hooks, handlers } of new Set(specs.map(({ blueprint }) => blueprint))) {
      for (const { member } of [...hooks, ...handlers]) mentioned.add(member);
    }
    const bodies = specs.flatMap(({ blueprint, body }) => {
      const text = typeof body === "string" && !mentioned.has(body) ? bodyOf(blueprint.type, body) : "";
      // Text that does not start with the method's name belongs to a wrapper, which other code may share.
      return text.replace(/^async\s+/, "").startsWith(`${String(body)}(`) ? text : [];
    });
    return [...new Set(bodies)].sort((a, b) => b.length - a.length);
  }
}

function bodyOf(type: { prototype: Record<Member, unknown> }, body: Member | undefined): string {
  return body === undefined ? "" : String(type.prototype[body]);
}

/** Hashes the source text of the classes, for a program whose files are unknown. */
function hashClasses(routes: readonly Route[]): TaskCode {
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
  return { hashes: [["its class", digest(text)]], callsUses: USES.test(text), invokes: INVOKES.test(text) };
}
