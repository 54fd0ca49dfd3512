import type { CommandSpec, Subcommand } from "../specs/spec.js";

/** A group that only a name has made. It has no class, so like a method it shares its parent's instance. */
export function groupSpec({ blueprint }: CommandSpec, name: string): CommandSpec {
  return { blueprint, isMethod: true, name, settings: {}, parameters: [], removed: [], steps: [], mistakes: [] };
}

/** Moves each name of several words below the subcommand that its first word names, which is made if there is none. */
export function nest(table: ReadonlyMap<string, Subcommand>, parent: CommandSpec): Map<string, Subcommand> {
  const nested = new Map<string, Subcommand>();
  const heads = new Map<Subcommand | string, Subcommand & { below: Map<string, Subcommand> }>();
  for (const [name, subcommand] of table) {
    const [first = "", ...rest] = name.split(" ");
    const key = table.get(first) ?? first;
    const head = heads.get(key) ?? { ...(typeof key === "string" ? group(key, parent) : key), below: new Map() };
    heads.set(key, head);
    nested.set(first, head);
    if (rest.length) head.below.set(rest.join(" "), subcommand);
    if (key === first && !subcommand.settings.hidden) Object.assign(head, { settings: {} });
  }
  return nested;
}

/** It is hidden until something below it is not. */
function group(name: string, parent: CommandSpec): Subcommand {
  return { name, summary: undefined, settings: { hidden: true }, spec: () => groupSpec(parent, name) };
}
