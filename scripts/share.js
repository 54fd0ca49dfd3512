// Has the other files of dist/ take from dist/index.js what that declares too, which is then neither shipped nor compiled
// twice. They get it from a table on the global object, under a key that only this build has. An export would be public.
// And esbuild, bundling a program, wraps whatever an on-demand file imports in a closure, which V8 reads twice and leaves
// out of its compile cache. So the files that index.js itself loads do not import it at all.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";

const HEAD = "function shared(place) { return globalThis[Symbol.for(SHARED_KEY)][place]; }\n";
const IMPORT = /^import \{([^}]*)\} from "\.\/index\.js";$/gm;
/** esbuild starts each module with a comment, and each statement at the margin. */
const STATEMENT = /^(?=\/\/ \S+\.\w+$|(?:var|function\*?|async function\*?|import|export) )/m;
const DECLARED = /^(?:var (\w+) = |(?:async )?function\*? (\w+)\()/;

/** The statements of a file as esbuild has bundled it. One that declares a name has a key, the same in every file. */
function statementsOf(file) {
  let module = "";
  return readFileSync(file, "utf8")
    .split(STATEMENT)
    .map((text) => {
      module = /^\/\/ (\S+)/.exec(text)?.[1] ?? module;
      const [, variable, name = variable] = DECLARED.exec(text) ?? [];
      // A name gets a number where two modules have it.
      return {
        text,
        name,
        key: name && module.startsWith("src/") ? `${module} ${name.replace(/\d+$/, "")}` : undefined,
      };
    });
}

function withoutImports(text) {
  return text.replace(IMPORT, (_, list) =>
    list.replace(
      /(\w+)(?: as (\w+))?,?/g,
      (_, name, local = name) => `var ${local} = /* @__PURE__ */ shared("${name}");`,
    ),
  );
}

/**
 * @param before What each file in `dist` imports, as esbuild lists it. None is minified yet.
 * @returns What each but index.js imports now.
 */
export async function shareCore(dist, before, settings) {
  const index = join(dist, "index.js");
  const isWorthIt = ({ key, text }) => key && !/^var \w+ = ([\d"/]|process\.|Symbol\.for).*\s*$/.test(text);
  const offered = new Map(statementsOf(index).flatMap((one) => (isWorthIt(one) ? [[one.key, one.name]] : [])));
  const table = [];
  const placeOf = (name) => (table.includes(name) ? table.indexOf(name) : table.push(name) - 1);
  const imports = new Map();
  const texts = new Map();
  const loadedByIndex = new Set(["./index.js"]);
  for (const name of loadedByIndex) for (const { path } of before.get(name) ?? []) loadedByIndex.add(path);

  for (const name of [...before.keys()].filter((name) => name !== "./index.js")) {
    const file = join(dist, name);
    const statements = statementsOf(file).map(({ text, name, key }) =>
      offered.has(key) ? `var ${name} = /* @__PURE__ */ shared("${offered.get(key)}");\n` : text,
    );
    const text = HEAD + statements.join("");
    const contents = loadedByIndex.has(name) ? withoutImports(text) : `import "./index.js";\n${text}`;
    // Bundling once more drops what only the replaced code used.
    const { outputFiles, metafile } = await build({
      ...settings,
      stdin: { contents, sourcefile: basename(name) },
      external: ["*"],
      format: "esm",
      write: false,
    });
    const numbered = outputFiles[0].text.replace(/\bshared\("(\w+)"\)/g, (_, own) => `shared(${placeOf(own)})`);
    texts.set(file, numbered);
    imports.set(name, Object.values(metafile.outputs)[0].imports);
  }
  const core = readFileSync(index, "utf8");
  const key = `"thrud.shared ${createHash("sha256").update(`${core}${table}`).digest("hex").slice(0, 16)}"`;
  for (const [file, text] of texts) writeFileSync(file, text.replace("SHARED_KEY", key));
  const tail = `globalThis[Symbol.for(${key})] = [${table}];\n`;
  writeFileSync(
    index,
    core.replace(/^\/\/# sourceMappingURL/m, (map) => tail + map),
  );
  return imports;
}
