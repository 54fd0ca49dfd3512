import { fs, orElse, path } from "../../../support/system/node.js";
import type { Route } from "../../model/routes/route.js";
import type { ParseSettings } from "../../parse/parse-args.js";
import type { ParsedArgs } from "../../parse/parsed-args.js";
import type { Host } from "../host/host.js";
import { isScript, runProgram, SCRIPTS } from "./program.js";

export { runProgram };

// A batch file would need a shell, so on Windows only real programs count.
const PROGRAMS = process.platform === "win32" ? [".exe", ".com"] : [""];

/** Ends the walk at a word that names no subcommand, but does name a program. */
export function externalRules(host: Host): ParseSettings {
  return {
    async claim(word, line) {
      const { named } = line;
      if (!line.naming || !named.hasCommands || named.positionals.length || !findExternal(word, named, host)) {
        return undefined;
      }
      line.request = { kind: "external", at: line.at };
      return "stop";
    },
  };
}

/** The file of `app-name`, beside the program or on `PATH`. */
export function findExternal(name: string, route: Route, host: Host): string | undefined {
  if (!/^[^\\/\0]+$/.test(name)) return undefined;
  const stem = [...route.path, name].join("-");
  const files = placesOf(host).flatMap(({ folder, endings }) =>
    endings.map((ending) => path.join(folder, stem + ending)),
  );
  // A program that found itself would start itself without end.
  return files.find((file) => isRunnable(file) && realPath(file) !== realPath(process.argv[1] ?? ""));
}

/** The names that would run a program at a route. */
export function externalNames(route: Route, host: Host): string[] {
  const prefix = `${route.path.join("-")}-`;
  const names = placesOf(host)
    .flatMap(({ folder }) => entriesOf(folder))
    .filter((entry) => entry.startsWith(prefix))
    .map((entry) => entry.slice(prefix.length).replace(/\.([cm]?js|exe|com)$/, ""));
  return [...new Set(names)].filter((name) => !route.subcommands.has(name) && findExternal(name, route, host)).sort();
}

/** Runs the program that the line names. Options typed before its name go to it too, rather than being lost. */
export function runExternal({ line, host }: { line: ParsedArgs; host: Host }): Promise<number> {
  const { named, words, commandsAt } = line;
  const at = line.request?.at ?? 0;
  const rest = words.filter(
    (word, index): word is string => word !== undefined && index !== at && !commandsAt.includes(index),
  );
  return runProgram(findExternal(words[at] ?? "", named, host) ?? "", rest, host);
}

function placesOf({ env }: Host): { folder: string; endings: string[] }[] {
  const self = process.argv[1];
  const beside = self ? [realPath(self), self].map((file) => path.dirname(file)) : [];
  // A relative entry would run whatever lies in the folder that the user happens to stand in.
  const searched = (env.PATH ?? env.Path ?? "").split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  return [
    ...beside.map((folder) => ({ folder, endings: [...PROGRAMS, ...SCRIPTS] })),
    ...searched.map((folder) => ({ folder, endings: PROGRAMS })),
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
