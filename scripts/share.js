// Has the other files of dist/ take from dist/index.js what that declares too, which is then neither shipped nor compiled
// twice. They get it from a table on `start`, since an export would be public.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const TABLE = 'Symbol.for("thrud.shared")';
const HEAD = `import { start as carrier } from "./index.js";\nfunction shared(place) { return carrier[${TABLE}][place]; }\n`;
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

/**
 * @param names The files in `dist` other than index.js. None is minified yet.
 * @returns What each of them imports now, as esbuild lists it.
 */
export async function shareCore(dist, names, settings) {
  const index = join(dist, "index.js");
  const isWorthIt = ({ key, text }) => key && !/^var \w+ = ([\d"/]|process\.|Symbol\.for).*\s*$/.test(text);
  const offered = new Map(statementsOf(index).flatMap((one) => (isWorthIt(one) ? [[one.key, one.name]] : [])));
  const table = [];
  const placeOf = (name) => (table.includes(name) ? table.indexOf(name) : table.push(name) - 1);
  const imports = new Map();

  for (const name of names) {
    const file = join(dist, name);
    const statements = statementsOf(file).map(({ text, name, key }) =>
      offered.has(key) ? `var ${name} = /* @__PURE__ */ shared("${offered.get(key)}");\n` : text,
    );
    // Bundling once more drops what only the replaced code used.
    const { outputFiles, metafile } = await build({
      ...settings,
      stdin: { contents: HEAD + statements.join(""), sourcefile: name },
      external: ["*"],
      format: "esm",
      write: false,
    });
    const numbered = outputFiles[0].text.replace(/\bshared\("(\w+)"\)/g, (_, own) => `shared(${placeOf(own)})`);
    writeFileSync(file, numbered);
    imports.set(`./${name}`, Object.values(metafile.outputs)[0].imports);
  }
  const tail = `Object.defineProperty(start, ${TABLE}, { value: [${table}] });\n`;
  writeFileSync(
    index,
    readFileSync(index, "utf8").replace(/^\/\/# sourceMappingURL/m, (map) => tail + map),
  );
  return imports;
}
