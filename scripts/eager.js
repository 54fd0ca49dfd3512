// Has Node compile, along with dist/index.js, the functions that every run calls.
//
// V8 reads a function twice: once to find its end, and again when it is first called. Only one that stands in
// parentheses is compiled at the first reading. So this runs a small program on the file, sees which functions it
// calls, and puts those in parentheses. A method cannot stand in any, so it becomes a function on the prototype.
import { readFileSync, writeFileSync } from "node:fs";
import { Session } from "node:inspector/promises";
import { pathToFileURL } from "node:url";

const FUNCTION_OR_CLASS = /^(?:(?:async )?function (\w+)\(|var \w+ = class\b).*?^\};?$/gms;
const METHOD = /^ {2}(async )?(\w+)(\(.*?^ {2}\})$/gms;

/** Rewrites a file that is not minified yet. Every line stays where it is, so its source map still holds. */
export async function compileEagerly(file) {
  const url = pathToFileURL(file).href;
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.startPreciseCoverage", { callCount: true });
  const calledSince = async () => {
    const { result } = await session.post("Profiler.takePreciseCoverage");
    const { functions } = result.find((script) => script.url === url);
    return new Set(functions.flatMap(({ ranges: [range] }) => (range.count ? range.startOffset : [])));
  };
  const thrud = await import(url);
  // These may be called above their own place in the file, which only a declaration allows.
  const whileLoading = await calledSince();
  await plainRun(thrud);
  const called = await calledSince();
  session.disconnect();

  const isWanted = (at) => called.has(at) && !whileLoading.has(at);
  const text = readFileSync(file, "utf8").replace(FUNCTION_OR_CLASS, (whole, name, at) => {
    if (name) return isWanted(at) ? `var ${name} = (${whole.replace(` ${name}(`, "(")});` : whole;
    return whole.replace(METHOD, (method, waits = "", key, rest, offset) =>
      isWanted(at + offset + 2) && key !== "constructor" && !/\bsuper\b/.test(rest)
        ? `  static { this.prototype.${key} = (${waits}function${rest}); }`
        : method,
    );
  });
  writeFileSync(file, text);
}

async function plainRun({ argument, Command, command, decorate, desc, option, start }) {
  class Install extends Command {
    force = false;
    run() {}
  }
  decorate(Install, [command("install"), desc("Install")], { name: [argument("<name>")], force: [option("--force")] });
  const App = decorate(class {}, [command("app", { subcommands: [Install] })]);
  await start(App, ["install", "foo", "--force"]);
  if (process.exitCode) throw new Error("The build cannot run a program.");
}
