import { SourceFinder } from "./addons/plugins/finder.js";
import { Folder } from "./addons/plugins/folder.js";
import type { CommandProvider } from "./addons/plugins/source.js";
import { DefinitionError } from "./core/errors/index.js";
import type { CommandSource } from "./core/model/declared/settings.js";
import type { Route } from "./core/model/routes/route.js";
import { path, url } from "./support/system/node.js";

/** A `URL`, in a way that needs neither Node's types nor the DOM's. */
type Address = string | { readonly href: string };

/**
 * An entry of `subcommands` that makes a command of each module in a folder: `db/seed.js` is `app db seed`. The module's
 * default export is the class. A line loads only the modules on its way.
 *
 * @example discover(new URL("./commands/", import.meta.url))
 */
export function discover(folder: Address): CommandSource {
  return entryOf(new Folder(pathOf(folder, "discover")));
}

/**
 * An entry of `subcommands` that mounts the commands of a program's dependencies. A plugin's default export is a class
 * with a name, or a list of them. They are loaded when a word names no declared command.
 *
 * @param pattern The packages' names, where `*` stands for any text.
 * @param settings `from` is a file or folder below the package.json to read; by default, the program's own file.
 * @example plugins("app-plugin-*")
 */
export function plugins(pattern: string, settings: { readonly from?: Address } = {}): CommandSource {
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
    names: async (...asked) => (await loaded()).names(...asked),
    at: async (...asked) => (await loaded()).at(...asked),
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

/** A relative path would run whatever lies in the folder that the user happens to stand in. */
function pathOf(address: Address, user: string): string {
  const text = typeof address === "string" ? address : String(address?.href);
  if (text.startsWith("file:")) return url().fileURLToPath(text);
  if (path.isAbsolute(text)) return text;
  const remedy = 'Give an absolute path, or new URL("./commands/", import.meta.url).';
  throw new DefinitionError(`${user}() cannot tell where "${text}" is. ${remedy}`);
}
