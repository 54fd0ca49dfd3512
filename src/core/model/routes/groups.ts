import type { CommandSpec, Subcommand } from "../specs/spec.js";

/**
 * The spec of an implicit group, such as `db` of `db migrate`. It has no class, so like a method it uses its parent's
 * instance.
 */
export function groupSpec({ blueprint }: CommandSpec, name: string): CommandSpec {
  return { blueprint, isMethod: true, name, settings: {}, parameters: [], removed: [], steps: [], mistakes: [] };
}

/** Moves each multi-word command below the subcommand that its first word names, and creates that group if needed. */
export function nestCommands(table: ReadonlyMap<string, Subcommand>, parent: CommandSpec): Map<string, Subcommand> {
  const nested = new Map<string, Subcommand>();
  const heads = new Map<Subcommand | string, Subcommand & { below: Map<string, Subcommand> }>();
  for (const [name, subcommand] of table) {
    const [first = "", ...rest] = name.split(" ");
    const key = table.get(first) ?? first;
    const head = heads.get(key) ?? {
      ...(typeof key === "string" ? implicitGroup(key, parent) : key),
      below: new Map(),
    };
    heads.set(key, head);
    nested.set(first, head);
    if (rest.length) head.below.set(rest.join(" "), subcommand);
    if (key === first && !subcommand.settings.hidden) Object.assign(head, { settings: {} });
  }
  return nested;
}

/** Creates an implicit group. It stays hidden unless one of its subcommands is visible. */
function implicitGroup(name: string, parent: CommandSpec): Subcommand {
  return { name, summary: undefined, settings: { hidden: true }, spec: () => groupSpec(parent, name) };
}
