import { argument, Command, command, decorate, option } from "thrud";
import { capture } from "thrud/testing";

/** A command with an empty body, from the arguments of `@option` and `@argument` by key. */
export function commandWith({ options = {}, arguments: args = {}, settings = {} }) {
  const members = (declare, table) => Object.entries(table).map(([key, given]) => [key, [declare(...[given].flat())]]);
  class App extends Command {
    run() {}
  }
  return decorate(
    App,
    [command("app", settings)],
    Object.fromEntries([...members(option, options), ...members(argument, args)]),
  );
}

export const words = (line) => (Array.isArray(line) ? line : line.split(" ").filter(Boolean));
export const lines = (text) => text.split("\n").filter(Boolean);

/** What a run prints on stdout, followed by what it prints on stderr. */
export async function printed(App, line = "", settings = {}) {
  const { stdout, stderr } = await capture(App, words(line), settings);
  return (stdout + stderr).trim();
}
