// All that this version does for thrud 0.1 and 0.2.
//
// A base class may come from another release than its subclass, the program's `start` or the runner. The task runner,
// generators, plugins and the MCP server of one release then work on the objects of another. So the properties and methods
// that 0.2 has on these must keep their names: annotations, ClassInfo, CommandSpec, Route, Slot, ParsedArgs, RawValue,
// ResolvedValue, Values, Host, Invocation and Session. A property that is added to one of them may be missing.
// spec/package/releases.spec.ts tries the combinations.

import { CommandError } from "../errors/index.js";
import { mistake, placeOf } from "../model/specs/mistakes.js";
import type { CommandSpec } from "../model/specs/spec.js";
import { rankOf } from "../parse/precedence.js";
import type { ResolvedValue } from "../parse/resolved-value.js";
import type { CallState, TaskState } from "./state.js";

/** The parts of an invocation that differ between releases. */
interface AnyInvocation {
  readonly caller?: AnyInvocation;
  call?: CallState;
  task?: TaskState;
}

/** Older releases keep these fields on the invocation itself. */
const MOVED = {
  call: ["callees", "silent", "unreported", "passedOn", "otherSecrets", "postponed"],
  task: ["output", "signal"],
} satisfies { call: (keyof CallState)[]; task: (keyof TaskState)[] };

/** Lets code of an older release read and write those fields where it expects them. */
export function addOldFields(prototype: object): void {
  for (const [owner, names] of Object.entries(MOVED)) {
    for (const name of names) {
      Object.defineProperty(prototype, name, {
        get() {
          return this[owner][name];
        },
        set(value) {
          this[owner][name] = value;
        },
      });
    }
  }
}

/** Lets this release work on an invocation that an older one may have made, and on its callers. */
export function upgraded<Invocation>(invocation: Invocation): Invocation {
  for (let link = invocation as AnyInvocation | undefined; link; link = link.caller) {
    link.call ??= link as CallState;
    link.task ??= link as TaskState;
  }
  return invocation;
}

/** Older releases do not store the rank of a value's source. */
export function rankOfValue({ rank, givens, source }: ResolvedValue): number {
  return rank ?? rankOf(givens?.[0] ?? { source });
}

/** The task decorators of 0.1 skip an invoked command that has run before, where later ones run it again. */
export function skippedByOldDecorators({ blueprint, body }: CommandSpec): Error {
  const problem = "it was invoked, but the older copy of thrud that its decorators come from has skipped it";
  return mistake(placeOf(blueprint.type, body), `${problem}. Upgrade that copy.`);
}

/** A session of 0.1 lacks this flag, and would run a strict shell line like any other. */
export function checkKnowsStrict(session: { readonly knowsStrict?: true }): void {
  if (session.knowsStrict) return;
  throw new CommandError("this thrud is too old to run a strict line\n  Run the project's own: npx thrud.");
}

/** The runner of an older release would run a package's shell lines in the root folder. Its routes lack this property. */
export function checkKnowsPackages(route: { readonly varied?: boolean }): void {
  if (route.varied === undefined)
    throw new CommandError("this thrud is too old for packages()\n  Run the project's own: npx thrud.");
}

/** Marks shell settings that have the defaults of `@shell`. `Tasks` of 0.1 does not apply those, so the session has to. */
export const HAS_SHELL_DEFAULTS = Symbol.for("thrud.shell.whole");
