import { siteOf } from "../model/declared/declarations.js";
import type { CommandSettings, LazyCommand, ListingSettings } from "../model/declared/settings.js";
import { decoratorFor } from "./misuse.js";
import type { Decorator, Takes } from "./types.js";

/**
 * Declares a command.
 *
 * - A name may have several words, as in `"db migrate"`. Missing groups, such as `db`, are created.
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
/** On a base class, declares settings for its subclasses without making the base a command. */
export function command(settings: CommandSettings): Decorator;
export function command(first: string | CommandSettings, settings?: CommandSettings): Decorator {
  const named = typeof first === "string";
  const site = siteOf(command);
  return decoratorFor("command", first, settings, {
    kind: "command",
    usage: named ? first : undefined,
    settings: (named ? settings : first) ?? {},
    site,
  });
}

/**
 * Sets the help text of a command, option or argument.
 *
 * @param summary One line, shown in lists.
 * @param long Further paragraphs, shown in a command's own help.
 */
export function desc(summary: string, long?: string): Decorator {
  return decoratorFor("desc", summary, long, { kind: "desc", summary, long });
}

/**
 * Creates an entry of `subcommands` that is imported only when the command line names it. The module's default export
 * must be the class. Pass the name, summary and settings here, so that help can list the command without loading it.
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
