import { SourceFinder } from "./addons/plugins/finder.js";
import { Folder } from "./addons/plugins/folder.js";
import type { CommandProvider } from "./addons/plugins/source.js";
import { DefinitionError } from "./core/errors/index.js";
import type { CommandSource } from "./core/model/declared/settings.js";
import type { Route } from "./core/model/routes/route.js";
import { path, url } from "./support/system/node.js";

/** A path or a `URL`, typed so that users need neither Node's types nor the DOM's. */
type PathOrUrl = string | { readonly href: string };

/**
 * Returns an entry for `subcommands` that makes a command of each module in a folder: `db/seed.js` is `app db seed`.
 * The module's default export is the command's class. A run loads only the modules that its command line names.
 *
 * @example discover(new URL("./commands/", import.meta.url))
 */
export function discover(folder: PathOrUrl): CommandSource {
  return entryOf(new Folder(pathOf(folder, "discover")));
}

/**
 * Returns an entry for `subcommands` that adds commands from a program's dependencies. A plugin's default export is a
 * class with `@command("name")`, or an array of such classes. Plugins are loaded when an argument matches no declared
 * command.
 *
 * @param pattern The packages' names, where `*` matches any text.
 * @param settings `from` is the file or folder whose nearest package.json lists the plugins. By default it is the
 * program's own file.
 * @example plugins("app-plugin-*")
 */
export function plugins(pattern: string, settings: { readonly from?: PathOrUrl } = {}): CommandSource {
  if (typeof pattern !== "string" || !pattern) {
    throw new DefinitionError('plugins() needs a pattern for the names of packages. Write it like "app-plugin-*".');
  }
  const from = settings.from === undefined ? path.resolve(process.argv[1] ?? ".") : pathOf(settings.from, "plugins");
  let loading: Promise<CommandProvider> | undefined;
  const loaded = () => {
    loading ??= import("./addons/plugins/packages.js").then(({ loadPackages }) => loadPackages(pattern, from));
    return loading;
  };
  return entryOf({
    names: async (...args) => (await loaded()).names(...args),
    at: async (...args) => (await loaded()).at(...args),
  });
}

function entryOf(source: CommandProvider): CommandSource {
  return {
    mount(route, earlier) {
      const mounts = (earlier as SourceFinder | undefined)?.mounts ?? [];
      return new SourceFinder(route as Route, [...mounts, { source, above: [] }], false);
    },
  };
}

/** Returns an absolute path. A relative one is rejected, since it would run code from the user's working folder. */
function pathOf(location: PathOrUrl, functionName: string): string {
  const text = typeof location === "string" ? location : String(location?.href);
  if (text.startsWith("file:")) return url().fileURLToPath(text);
  if (path.isAbsolute(text)) return text;
  const remedy = 'Give an absolute path, or new URL("./commands/", import.meta.url).';
  throw new DefinitionError(`${functionName}() cannot tell where "${text}" is. ${remedy}`);
}
