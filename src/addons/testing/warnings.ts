import { isKeptApart } from "../../core/model/options/identity.js";
import type { Route } from "../../core/model/routes/route.js";
import { lowest, type Slot } from "../../core/model/routes/slot.js";
import { isSwitch } from "../../core/model/specs/spec.js";

/** Yields warnings for declarations that work, but probably not as the author meant. They do not fail `verify`. */
export function* warningsAt(route: Route): Generator<string> {
  const options = route.slots.filter(({ parameter }) => parameter.kind === "option" && !parameter.builtin);
  for (const slot of options) {
    const { parameter } = slot;
    const { name, history, flags, key } = parameter;
    if (isSwitch(parameter) && name.startsWith("no-") && !isNegativeName(key)) {
      const remedy = `For a switch that is on by default, write @option("--${name.slice(3)}") ${key} = true.`;
      yield `${history[0]}: "${key}" is true when --${name} is typed. ${remedy}`;
    }
    for (const flag of flags) {
      const nearer = route.flags.get(flag)?.slot as Slot;
      if (lowest(nearer) === lowest(slot) || isKeptApart(parameter, nearer.parameter)) continue;
      const problem = `${flag} is also the flag of a separate option, ${history[0]}, so its meaning depends on where it is typed`;
      yield `${nearer.parameter.history[0]}: ${problem}. Give one of them shared: true, or shared: false.`;
      break;
    }
  }
}

/** Whether a field's name is itself a negation, such as `noDeps` or `skipDeps`. */
function isNegativeName(key: string): boolean {
  return /(^|\.)#?(no|not|skip|without|disable|omit|ignore|exclude)(d|ped|ted)?([A-Z_]|$)|(Disabled|Skipped|Off)$/.test(
    key,
  );
}
