import type { DefinitionError } from "../../errors/index.js";
import type { Member } from "../declared/declarations.js";
import type { Class, CommandSource, RootSettings } from "../declared/settings.js";
import { checkParameters } from "../specs/check.js";
import { inheritedDefault } from "../specs/command-settings.js";
import { specOf } from "../specs/merge.js";
import { methodSpec } from "../specs/method.js";
import { type MistakeReporter, mistake, placeOf } from "../specs/mistakes.js";
import type { CommandSpec, Holder, Parameter, Subcommand } from "../specs/spec.js";
import { builtinOptions, renameBuiltins } from "./builtins.js";
import type { Finder } from "./finder.js";
import { addGroupFlags, addShorts, type Flag, flagsOf } from "./flags.js";
import { hasRule, rulesOf, type SlotPair } from "./rules.js";
import type { Slot } from "./slot.js";
import { slotsOf } from "./slots.js";
import { listedBy, loadLazy, subcommandsOf } from "./subcommands.js";

function raise(error: DefinitionError): never {
  throw error;
}

/**
 * A command as it is reached through its parents, with everything that may be typed there. It holds no state of a run.
 */
export class Route {
  /** The command names that lead here, starting with the program's name. */
  readonly path: readonly string[];
  /** The routes that lead here, from the root to this one. */
  readonly trail: readonly Route[];
  readonly root: Route;
  /** The root's settings, which apply to the whole program. */
  readonly program: RootSettings;
  /** The subcommands, by name and by alias. */
  readonly subcommands: ReadonlyMap<string, Subcommand>;
  /** Adds to `subcommands` on demand, if commands are also found in folders or packages. */
  readonly finder: Finder | undefined;
  readonly slots: readonly Slot[];
  /**
   * The parameters whose fields only get their defaults: removed options, and the parameters of a parent's own body.
   */
  readonly idle: readonly Holder[];
  readonly flags: ReadonlyMap<string, Flag>;
  /** The arguments in order, without the tail. */
  readonly positionals: readonly Slot[];
  readonly tail: Slot | undefined;
  /** The slots whose type is a function or a schema. */
  readonly converting: readonly Slot[];
  /** Whether two commands on the path have the same option in different forms, as after a `@reopen` or from a mixin. */
  readonly varied: boolean = false;
  /** Whether a flag of one option is shadowed by another option's flag. */
  readonly hidesFlags: boolean = false;
  /** Whether any command on the path has a rule about the final values, such as `conflicts` or `exists`. */
  readonly ruled: boolean;
  readonly conflicts: readonly SlotPair[] = [];
  readonly requires: readonly SlotPair[] = [];
  /** The `atLeastOne` rules in force. */
  readonly alternatives: readonly (readonly Slot[])[] = [];

  private readonly builtins: readonly Parameter[];
  private readonly byOrigin = new Map<object, Slot>();
  private readonly byKey = new Map<string, Slot[]>();
  /** The most recently constructed route to one of this command's methods. `below` reuses it. */
  private lastMethod: Route | undefined;
  private readonly children = new Map<Subcommand, Route>();

  /** @param report Called with each mistake in the definition. By default, the first mistake is thrown. */
  constructor(
    readonly spec: CommandSpec,
    readonly listing: Omit<Subcommand, "load" | "spec">,
    readonly parent?: Route,
    private readonly report: MistakeReporter = raise,
  ) {
    for (const error of spec.mistakes) report(error);
    checkParameters(spec, report);
    this.path = Object.freeze([...(parent?.path ?? []), listing.name]);
    this.trail = [...(parent?.trail ?? []), this];
    this.root = parent?.root ?? this;
    this.program = this.root.spec.settings;
    this.builtins = parent?.builtins ?? builtinOptions(this.program, listing.settings !== spec.settings);
    if (!parent && this.program.builtins) this.builtins = renameBuiltins(this.builtins, spec, report);
    const listed = listedBy(spec, parent?.trail ?? []);
    this.subcommands = subcommandsOf(spec, listed, report, listing.below);
    this.finder = parent?.finder?.below(this);
    for (const { entry } of listed) {
      this.finder = ((entry as Partial<CommandSource>)?.mount?.(this, this.finder) as Finder) ?? this.finder;
    }

    const { slots, idle, varied } = slotsOf(this.trail, this.builtins, this.program);
    const flags = flagsOf(slots);
    if (this.program.autoShort) addShorts(flags, slots, parent?.flags);
    if (varied) addGroupFlags(flags, slots);
    this.varied = varied;
    for (const slot of slots) {
      const { origin, key, builtin } = slot.parameter;
      if (!this.byOrigin.has(origin)) this.byOrigin.set(origin, slot);
      if (builtin) continue;
      this.byKey.set(key, [...(this.byKey.get(key) ?? []), slot]);
      for (const flag of slot.parameter.flags) this.hidesFlags ||= flags.get(flag)?.slot !== slot;
    }
    this.slots = slots;
    this.idle = idle;
    this.flags = flags;
    this.positionals = slots.filter(({ parameter }) => parameter.kind === "argument" && !parameter.tail);
    this.tail = slots.find((slot) => slot.parameter.tail);
    this.converting = slots.filter(({ parameter }) => typeof (parameter.settings.type ?? "") !== "string");
    const { settings } = spec;
    this.checkSettings();
    this.ruled =
      parent?.ruled || settings.atLeastOne !== undefined || spec.parameters.some(hasRule) || spec.removed.some(hasRule);
    if (this.ruled) Object.assign(this, rulesOf(this, report));
  }

  /** The subcommand that runs when none is typed. */
  get fallback(): Subcommand | undefined {
    const { settings, body, namelessBases } = this.spec;
    const name = settings.default ?? (body === undefined ? inheritedDefault(namelessBases) : undefined);
    return name === undefined ? undefined : this.subcommands.get(name);
  }

  /** Whether a word here may name a subcommand. Only then is there a `help` command. */
  get hasCommands(): boolean {
    return this.subcommands.size > 0 || this.finder !== undefined || (!this.parent && this.program.external === true);
  }

  /** The `deprecated` setting, which a lazy command may have in its entry or on its class. */
  get deprecated(): string | true | undefined {
    return this.listing.settings.deprecated || this.spec.settings.deprecated || undefined;
  }

  /** Whether this command, or a command on the path to it, is left out of its parent's help. */
  get hidden(): boolean {
    return this.trail.slice(1).some((step) => step.listing.settings.hidden);
  }

  /** Each subcommand once, in the order declared. */
  get listed(): Subcommand[] {
    return [...this.subcommands].filter(([name, subcommand]) => name === subcommand.name).map(([, entry]) => entry);
  }

  /** Returns the route to a subcommand, or a promise of it if a lazy subcommand still has to be loaded. */
  enter(subcommand: Subcommand): Route | Promise<Route> {
    const known = this.children.get(subcommand);
    if (known) return known;
    const open = (spec: CommandSpec) => {
      const route = this.children.get(subcommand) ?? this.below(spec, subcommand);
      this.children.set(subcommand, route);
      return route;
    };
    return "load" in subcommand ? loadLazy(subcommand, this.spec).then(open) : open(subcommand.spec());
  }

  /**
   * Merges a class with the copy of thrud that created this route. Two specs can be compared for shared declarations
   * only if the same copy merged both.
   */
  specOf(type: Class): CommandSpec {
    return specOf(type);
  }

  /** Returns the route to a class, or to a method of this class, that is not among the subcommands. */
  enterUnlisted(command: Class | Member, name?: string): Route {
    const spec = typeof command === "function" ? specOf(command) : methodSpec(this.spec, command);
    const listing = {
      name: name ?? spec.name ?? spec.blueprint.type.name,
      summary: spec.summary,
      settings: { hidden: true },
    };
    return new Route(spec, listing, this, this.report);
  }

  /** Returns the slot of a parameter, unless a command on the path has removed the parameter. */
  slotOf(parameter: Parameter): Slot | undefined {
    return this.byOrigin.get(parameter.origin);
  }

  /**
   * Returns the slot that a key refers to for the command at `depth`: that command's own, or else the nearest parent's.
   */
  find(key: string, depth = Infinity): Slot | undefined {
    const slots = this.byKey.get(key);
    const heldBy = (holds: (held: number) => boolean) => (slot: Slot) =>
      slot.holders.some((holder) => holds(holder.depth));
    return slots?.findLast(heldBy((held) => held === depth)) ?? slots?.find(heldBy((held) => held < depth));
  }

  /**
   * Creates the route to a subcommand. Methods without parameters or settings of their own differ only in name, so
   * the route of such a method inherits everything else from a sibling's route. The task planner then sees the same
   * `slots`, and checks the values of those tasks once. With `bareSpecs` in specs/method.ts, this saves 27% of the CPU
   * time and 26% of the peak memory of a run of 10,000 chained tasks.
   */
  private below(spec: CommandSpec, listing: Subcommand): Route {
    const isLeaf = !listing.below?.size;
    const twin = isLeaf ? this.lastMethod : undefined;
    if (twin?.spec.parameters !== spec.parameters) {
      const route = new Route(spec, listing, this, this.report);
      if (spec.isMethod && isLeaf) this.lastMethod = route;
      return route;
    }
    const route = Object.create(twin);
    const path = Object.freeze(this.path.concat(listing.name));
    return Object.assign(route, { spec, listing, path, trail: this.trail.concat(route) });
  }

  private checkSettings(): void {
    const { spec, report } = this;
    const place = placeOf(spec.blueprint.type, spec.isMethod ? spec.body : undefined);
    const { passthrough, envFile, default: name } = spec.settings;
    if (envFile && typeof envFile !== "string") report(mistake(place, 'envFile names no file. Write it like ".env".'));
    if (typeof passthrough === "number" && (passthrough < 0 || passthrough % 1)) {
      report(mistake(place, `passthrough is ${passthrough}. Write true, or the number of an argument.`));
    }
    if (name !== undefined && !this.fallback) {
      report(mistake(place, `its default "${name}" is no subcommand. Name one of its subcommands.`));
    }
  }
}
