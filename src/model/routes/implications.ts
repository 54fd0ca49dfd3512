import type { DefinitionError } from "../../errors/index.js";
import { mistakeIn, wantedInstead } from "../specs/check.js";
import { labelOf } from "../specs/spec.js";
import type { Slot } from "./slots.js";

interface Place {
  find(key: string, depth: number): Slot | undefined;
}

/** The slots that a slot's `implies` names, each with its value. One that was removed on the way is left out. */
export function impliedBy(route: Place, { parameter, depth }: Slot): [Slot, unknown][] {
  return Object.entries(parameter.settings.implies ?? {}).flatMap(([key, value]): [Slot, unknown][] => {
    const other = route.find(key, depth);
    return other && value !== undefined ? [[other, value]] : [];
  });
}

export function checkImplied(route: Place, slot: Slot, report: (mistake: DefinitionError) => void): void {
  for (const [{ parameter }, value] of impliedBy(route, slot)) {
    const wanted = wantedInstead(parameter, value);
    const problem = `what it implies for ${labelOf(parameter)} must be ${wanted}. Change it in "implies".`;
    if (wanted) report(mistakeIn(slot.parameter, problem));
  }
}
