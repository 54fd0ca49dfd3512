import { fs, orElse, path } from "../../../support/system/node.js";
import type { Route } from "../../model/routes/route.js";
import type { ParseSettings } from "../../parse/parse-args.js";
import type { ParsedArgs } from "../../parse/parsed-args.js";
import type { Host } from "../host/host.js";
import { isScript, runProgram, SCRIPT_EXTENSIONS } from "./program.js";

export { runProgram };

// A batch file would need a shell, so on Windows only real programs count.
const PROGRAM_EXTENSIONS = process.platform === "win32" ? [".exe", ".com"] : [""];

/** Returns parser settings that stop at a word which names an external program rather than a subcommand. */
export function externalParseSettings(host: Host): ParseSettings {
  return {
    async claim(word, args) {
      const { named } = args;
      if (!args.naming || !named.hasCommands || named.positionals.length || !findExternal(word, named, host)) {
        return undefined;
      }
      args.request = { kind: "external", at: args.at };
      return "stop";
    },
  };
}

/** Finds the file of `app-name`, beside the program or on `PATH`. */
export function findExternal(name: string, route: Route, host: Host): string | undefined {
  if (!/^[^\\/\0]+$/.test(name)) return undefined;
  const stem = [...route.path, name].join("-");
  const files = searchPathOf(host).flatMap(({ folder, extensions }) =>
    extensions.map((extension) => path.join(folder, stem + extension)),
  );
  // A program that found itself would start itself without end.
  return files.find((file) => isRunnable(file) && realPath(file) !== realPath(process.argv[1] ?? ""));
}

/** Returns the names of the external commands at a route. */
export function externalNames(route: Route, host: Host): string[] {
  const prefix = `${route.path.join("-")}-`;
  const names = searchPathOf(host)
    .flatMap(({ folder }) => entriesOf(folder))
    .filter((entry) => entry.startsWith(prefix))
    .map((entry) => entry.slice(prefix.length).replace(/\.([cm]?js|exe|com)$/, ""));
  return [...new Set(names)].filter((name) => !route.subcommands.has(name) && findExternal(name, route, host)).sort();
}

/** Runs the external program that the command line names. Options typed before its name are passed to it too. */
export function runExternal({ line: args, host }: { line: ParsedArgs; host: Host }): Promise<number> {
  const { named, words, commandsAt } = args;
  const at = args.request?.at ?? 0;
  const rest = words.filter(
    (word, index): word is string => word !== undefined && index !== at && !commandsAt.includes(index),
  );
  return runProgram(findExternal(words[at] ?? "", named, host) ?? "", rest, host);
}

function searchPathOf({ env }: Host): { folder: string; extensions: string[] }[] {
  const self = process.argv[1];
  const beside = self ? [realPath(self), self].map((file) => path.dirname(file)) : [];
  // Relative entries are skipped, since they would run whatever is in the user's current folder.
  const searched = (env.PATH ?? env.Path ?? "").split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  return [
    ...beside.map((folder) => ({ folder, extensions: [...PROGRAM_EXTENSIONS, ...SCRIPT_EXTENSIONS] })),
    ...searched.map((folder) => ({ folder, extensions: PROGRAM_EXTENSIONS })),
  ];
}

function isRunnable(file: string): boolean {
  return orElse(false, () => {
    fs.accessSync(file, isScript(file) ? fs.constants.R_OK : fs.constants.X_OK);
    return fs.statSync(file).isFile();
  });
}

function realPath(file: string): string {
  return orElse(file, () => fs.realpathSync(file));
}

function entriesOf(folder: string): string[] {
  return orElse([], () => fs.readdirSync(folder));
}
