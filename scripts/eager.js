// Has Node compile, along with a file of dist/, those of its functions that are nearly always called.
//
// V8 reads a function twice: once to find its end, and again when it is first called. Only a `function` that stands in
// parentheses is compiled at the first reading. So this runs a small program, sees which functions it calls, and writes
// them in that form.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { Session } from "node:inspector/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { transformSync } from "esbuild";
import { parseAst } from "rollup/parseAst";

/** The files that start-up waits for, each with the use that it is there for. */
export const USES = {
  "index.js": ({ start, App }) => start(App, ["install", "foo", "--verbose"]),
  "dispatch-answer.js": ({ dispatch, App }) =>
    dispatch(App, ["install", "--help"], { stdout: { write() {} }, env: {} }),
  "plugins.js": ({ dispatch, found }) => dispatch(found(), ["remove"]),
};

const program = (urlOf) => `
  import { argument, Command, command, decorate, desc, option } from "${urlOf("index.js")}";
  import { discover } from "${urlOf("plugins.js")}";
  export * from "${urlOf("index.js")}";
  class Base extends Command { @option("-v, --verbose") @desc("Say more") verbose = false; }
  @command("install") @desc("Install") class Install extends Base { @argument("<name>") name; run() {} }
  @command("app", { subcommands: [Install] }) export class App extends Base {}
  decorate(Install, [], { from: [option("--from <url>")] });
  const commands = new URL("commands/", import.meta.url);
  export const found = () => decorate(class {}, [command("app", { subcommands: [discover(commands)] })]);`;

/** Rewrites files that are not minified yet. Every line stays where it is, so a source map still holds. */
export async function compileEagerly(dist) {
  const urlOf = (name) => pathToFileURL(join(dist, name)).href;
  const folder = mkdtempSync(join(tmpdir(), "thrud-build-"));
  mkdirSync(join(folder, "commands"));
  writeFileSync(join(folder, "commands", "remove.mjs"), "export default class { run() {} }");
  writeFileSync(join(folder, "app.mjs"), transformSync(program(urlOf), { target: "es2022" }).code);

  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.startPreciseCoverage", { callCount: true });
  const calledSince = async (name) => {
    const { result } = await session.post("Profiler.takePreciseCoverage");
    const functions = result.find((script) => script.url === urlOf(name))?.functions ?? [];
    return functions.flatMap(({ ranges: [range] }) => (range.count ? range.startOffset : []));
  };
  for (const [name, use] of Object.entries(USES)) {
    await import(urlOf(name));
    // These may be called above their own place in the file, which only a declaration allows.
    const whileLoading = await calledSince(name);
    const failed = await use(await import(pathToFileURL(join(folder, "app.mjs")).href));
    if (failed || process.exitCode) throw new Error(`The build cannot run a program through ${name}.`);
    const called = (await calledSince(name)).filter((at) => !whileLoading.includes(at));
    writeFileSync(join(dist, name), inParentheses(readFileSync(join(dist, name), "utf8"), new Set(called)));
  }
  session.disconnect();
  rmSync(folder, { recursive: true });
}

/** @param wanted The offsets at which the functions start. */
function inParentheses(source, wanted) {
  const textOf = (node, from = node.start, to = node.end) => {
    let [text, at] = ["", from];
    for (const child of childrenOf(node)) {
      if (child.start < at || child.end > to) continue;
      text += source.slice(at, child.start) + (wanted.has(child.start) ? rewritten(child) : textOf(child));
      at = child.end;
    }
    return text + source.slice(at, to);
  };
  const rewritten = (node) => {
    const keyword = (node.value ?? node).async ? "async function" : "function";
    if ((node.value ?? node).generator || has(node, isLexical)) return textOf(node);
    if (node.type === "FunctionDeclaration") return `var ${node.id.name} = (${keyword}${textOf(node, node.id.end)});`;
    if (node.type === "MethodDefinition" && node.kind === "method" && node.key.type === "Identifier") {
      if (node.computed || node.static) return textOf(node);
      return `static { this.prototype.${node.key.name} = (${keyword}${textOf(node.value)}); }`;
    }
    if (node.type !== "ArrowFunctionExpression") return textOf(node);
    const arrow = source.lastIndexOf("=>", node.body.start);
    const [parameters, body] = [textOf(node, source.indexOf("(", node.start), arrow), textOf(node, arrow + 2)];
    const plain = `(${keyword}${parameters}${node.expression ? `{ return (${body}); }` : body})`;
    return has(node, ({ type }) => type === "ThisExpression") ? `${plain}.bind(this)` : plain;
  };
  return textOf(parseAst(source), 0, source.length);
}

/** Whether it would mean something else in another kind of function. */
function isLexical({ type, name }) {
  return type === "Super" || (type === "Identifier" && name === "arguments");
}

function has(node, test) {
  return test(node) || childrenOf(node).some((child) => has(child, test));
}

function childrenOf(node) {
  const children = Object.values(node).flatMap((value) => value ?? []);
  return children.filter((child) => child?.type).sort((one, other) => one.start - other.start || other.end - one.end);
}
