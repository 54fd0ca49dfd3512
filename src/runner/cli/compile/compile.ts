import { createRequire } from "node:module";
import type { BuildFailure, Plugin } from "esbuild";
import { CommandError } from "../../../core/errors/index.js";
import { orElse, path } from "../../../support/system/node.js";
import { echoPath } from "../../../support/text/escape.js";
import type { Compiled } from "../../tasks/index.js";
import { type Cache, PLACE } from "./cache.js";
import { CompileInputs } from "./compile-inputs.js";
import { hrefOf, Linker } from "./linking.js";
import { CALL_DEFINITIONS, OWN, unmaskCalls } from "./masked-calls.js";

type Esbuild = typeof import("esbuild");

/** Holds a line free for the preamble, which only the compiled text shows the need of. */
const NO_PREAMBLE = '"use strict";';
const NEEDS_PREAMBLE = new RegExp(String.raw`\brequire\b|\bimport\.meta\b|\b${OWN}\b`);

/**
 * Compiles a task file and the TypeScript that it imports, and resolves to those, itself first. Each source stays a
 * module of its own, so a base class that two task files import is one class.
 */
export async function compile(entry: string, cache: Cache): Promise<Compiled[]> {
  const esbuild = await loadEsbuild(entry);
  cache.open();
  const inputs = new CompileInputs();
  const compiled: Compiled[] = [];
  const [needed, later] = [new Set([entry]), new Set<string>()];

  const add = async (source: string, imported: Set<string>) => {
    inputs.source(source);
    const output = cache.outputOf(source);
    const linker = new Linker(cache, inputs);
    for (const { path: file, text } of await compileOne(esbuild, source, output, linker.plugin)) {
      const { unreadable } = linker;
      if (unreadable && /\ufffd|\\uFFFD/.test(text)) {
        const place = `${echoPath(source)}:${unreadable.line}`;
        throw new CommandError(
          `cannot compile ${echoPath(source)}\n  ${place}: ${unreadable.message}. ${unreadable.remedy}`,
        );
      }
      cache.store(file, file.endsWith(".map") ? text : withPreamble(unmaskCalls(text), source));
      inputs.file(file);
    }
    for (const file of linker.needed) imported.add(file);
    for (const file of linker.later) later.add(file);
    // One address may start with another, so the longer is to be looked for first.
    const addresses = linker.addresses.toSorted(([one], [other]) => other.length - one.length);
    // Without its quotes, a place is also found where it has been joined to other text.
    for (const [name, place] of Object.entries(placesOf(source))) addresses.push([place.slice(1, -1), `<${name}>`]);
    compiled.push({ source, output, addresses });
  };
  for (const source of needed) await add(source, needed);
  // These count as the code of tasks, but a fault in one is a matter only for the code that comes to import it.
  for (const source of later) if (!needed.has(source)) await add(source, later).catch(() => {});
  cache.seal(entry, inputs.stamps, compiled);
  return compiled;
}

/** What a module knows of its own place, as code. */
function placesOf(source: string) {
  const code = (text: string) => JSON.stringify(text);
  return { href: code(hrefOf(source)), filename: code(source), dirname: code(path.dirname(source)) };
}

function withPreamble(text: string, source: string): string {
  if (!NEEDS_PREAMBLE.test(text)) return text;
  const own = source.endsWith(".cts") ? "__filename" : "import.meta";
  const place = `globalThis[Symbol.for("${PLACE}")](${placesOf(source).href},${own},(name,options)=>import(name,options))`;
  return text.replace(NO_PREAMBLE, () => `${NO_PREAMBLE}var ${OWN}=${place},{require}=${OWN};`);
}

async function compileOne(esbuild: Esbuild, source: string, outfile: string, plugin: Plugin) {
  const { href, filename, dirname } = placesOf(source);
  try {
    const { outputFiles } = await esbuild.build({
      entryPoints: [source],
      outfile,
      bundle: true,
      write: false,
      platform: "node",
      format: source.endsWith(".cts") ? "cjs" : "esm",
      target: "node20.19",
      // Packages resolve as Node would resolve them, not as a bundler would.
      conditions: ["module-sync"],
      mainFields: ["main"],
      // Records hold a hash of this text, in which comments and layout are not to count.
      minifyWhitespace: true,
      legalComments: "none",
      charset: "utf8",
      sourcemap: "inline",
      sourcesContent: false,
      logLevel: "silent",
      define: {
        ...CALL_DEFINITIONS,
        "import.meta.url": href,
        "import.meta.filename": filename,
        "import.meta.dirname": dirname,
        __filename: filename,
        __dirname: dirname,
      },
      plugins: [plugin],
    });
    // Node shows the line of an uncaught error, which must not be the whole file.
    const laidOut = {
      sourcemap: true,
      sourcesContent: false,
      charset: "utf8",
      banner: NO_PREAMBLE,
    } as const;
    const packed = outputFiles[0]?.text ?? "";
    const { code, map } = await esbuild.transform(packed, laidOut);
    // Node reads the names of a CommonJS file's exports from dead code, which the second pass drops.
    const names = /\b0&&\(module\.exports=.*\);$/m.exec(packed)?.[0] ?? "";
    return [
      { path: `${outfile}.map`, text: map },
      {
        path: outfile,
        text: `${code}${names}\n//# sourceMappingURL=${encodeURIComponent(path.basename(outfile))}.map\n`,
      },
    ];
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>;
    if (!errors) throw error;
    const lines = errors.map(
      ({ text, location: at }) => `  ${at ? `${path.resolve(at.file)}:${at.line}:${at.column + 1}: ` : ""}${text}`,
    );
    throw new CommandError(unmaskCalls([`cannot compile ${echoPath(source)}`, ...lines].join("\n")));
  }
}

async function loadEsbuild(source: string): Promise<Esbuild> {
  for (const from of [source, import.meta.url]) {
    const require = createRequire(from);
    if (orElse("", () => require.resolve("esbuild"))) return require("esbuild");
  }
  throw new CommandError(
    `${echoPath(source)} is TypeScript, and compiling it needs esbuild\n` +
      '  Run "npm install --save-dev esbuild", or write a Thrudfile.js.',
  );
}
