import { CommandError } from "../errors/index.js";
import { quote } from "../text/escape.js";

/** Fills each `[key]` in a name. One that is no key of the data stays, as some frameworks' file names need. */
export function fillName(name: string, data: object): string {
  const filled = name.replace(/\[(\w+)\]/g, (written, key: string) => {
    if (!(key in data) || key in Object.prototype) return written;
    const value: unknown = Reflect.get(data, key);
    if (typeof value === "string" || typeof value === "number") return String(value);
    throw new CommandError(`cannot fill in the name ${quote(name)}: ${key} is ${value}, and not text`);
  });
  if (filled === name || filled.split(/[/\\]/).every((part) => !/^\.{0,2}$/.test(part))) return filled;
  throw new CommandError(`cannot fill in the name ${quote(name)}: ${quote(filled)} would not be in its folder`);
}
