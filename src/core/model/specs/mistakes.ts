import { DefinitionError } from "../../errors/index.js";
import type { Member } from "../declared/declarations.js";
import type { Class } from "../declared/settings.js";

/** Called with each mistake in a definition. */
export type MistakeReporter = (mistake: DefinitionError) => void;

/** Creates the error for a mistake in a definition, in the form `Class.member: problem. Remedy.` */
export function mistake(place: string | undefined, problem: string): DefinitionError {
  return new DefinitionError(`${place}: ${problem}`);
}

export function placeOf(owner: Class, member?: Member): string {
  return `${owner.name || "(anonymous class)"}${member === undefined ? "" : `.${String(member)}`}`;
}
