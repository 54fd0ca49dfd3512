import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { measure, printResults } from "./measure.js";
import { compile, node, write } from "./workspace.js";

const COUNT = 5000;

// No two are alike, so that each has to be compiled.
const template = (n) => `// Part ${n} of <%= it.name %>
<% for (const field of it.fields) { -%>
export const <%= field %>${n} = "<%= it.name %>";
<% } -%>
${"// A line of plain text, as most lines of a template are.\n".repeat(15)}`;

/** Each run fills a folder of its own, named after its process. */
export function generate(rounds) {
  const templates = Array.from({ length: COUNT }, (_, n) => [`templates/${n % 50}/${n}.ts.eta`, template(n)]);
  const cwd = write("generate", {
    ...Object.fromEntries(templates),
    "copy.js": `process.getBuiltinModule("fs").cpSync("templates", \`made/copy-\${process.pid}\`, { recursive: true });`,
    "app.ts": `import { start } from "thrud";
      import { FileGenerator, type Files } from "thrud/generate";
      await start(class extends FileGenerator {
        generate(files: Files) { files.folder("templates", \`made/app-\${process.pid}\`, { name: "web", fields: ["a", "b"] }); }
      });`,
  });
  compile(join(cwd, "app.ts"));
  const copy = node("fs.cpSync", "copy.js", [], /^$/, cwd);
  const ours = node("thrud", "app.js", [], new RegExp(`^( +create .*\\n){${COUNT}}$`), cwd);
  const results = measure([copy, ours], Math.ceil(rounds / 10));

  const made = join(cwd, "made");
  const sample = join(
    made,
    readdirSync(made).find((name) => name.startsWith("app-")),
    "7/7.ts",
  );
  if (!readFileSync(sample, "utf8").includes('export const b7 = "web";\n')) throw new Error(`${sample} is wrong`);
  rmSync(made, { recursive: true });
  printResults("5,000 template files", results, [copy.name]);
}
