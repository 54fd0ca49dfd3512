import { siteOf } from "../model/declared/declarations.js";
import type { CommandSettings, LazyCommand, ListingSettings } from "../model/declared/settings.js";
import { called } from "./misuse.js";
import type { Decorator, Takes } from "./types.js";

/**
 * Declares a command.
 *
 * - A name may have several words, as in `"db migrate"`. The groups on the way are made as needed.
 * - On a class, `usage` is its name. Its body is `run()`; without one it is a group.
 * - On a method, `usage` is `"name <a> [b] [c...]"`. The method is called with those arguments, then one object holding
 *   its own options.
 *
 * Example: `@command("app", { version: "1.0.0", subcommands: [Install] })`
 */
export function command<const Usage extends string>(
  usage: Usage,
  settings?: CommandSettings,
): Decorator<NoInfer<Takes<Usage>>>;
/** On a base class: gives its subclasses settings, without making it a command. */
export function command(settings: CommandSettings): Decorator;
export function command(first: string | CommandSettings, settings?: CommandSettings): Decorator {
  const named = typeof first === "string";
  const site = siteOf(command);
  return called("command", first, settings, {
    kind: "command",
    usage: named ? first : undefined,
    settings: (named ? settings : first) ?? {},
    site,
  });
}

/**
 * Gives a command, option or argument its help text.
 *
 * @param summary One line, shown in lists.
 * @param long Further paragraphs, shown in a command's own help.
 */
export function desc(summary: string, long?: string): Decorator {
  return called("desc", summary, long, { kind: "desc", summary, long });
}

/**
 * An entry of `subcommands` that is imported only when a command line goes through it. The module's default export is
 * the class. Name, summary and settings are given here so that help can list it without loading it.
 *
 * @example lazy("deploy", "Deploy the app", () => import("./deploy.js"))
 */
export function lazy(
  name: string,
  summary: string,
  load: LazyCommand["load"],
  settings: ListingSettings = {},
): LazyCommand {
  return { name, summary, load, settings };
}
