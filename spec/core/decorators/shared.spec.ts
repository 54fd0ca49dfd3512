import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile, TYPESCRIPTS } from "../../helpers/compilers.js";
import { link, repository, scratch } from "../../helpers/scratch.js";

const SHARED = {
  "core.ts": `import { after, argument, command, defaultTo, desc, helpSection, include, lazy, onError, option, reopen,
      required, resume, UsageError, without } from "thrud";
    export class Network {}
    export const verbose = option("-v, --verbose", { implies: { quiet: false } });
    export const port = option("--port <n>", { type: "integer", default: 80 });
    export const flag = <const Flags extends string>(flags: Flags) => option(flags, { hidden: true });
    export const word = <const Usage extends string>(usage: Usage) => argument(usage);
    export const all = [argument("<a...>"), command("go <a>"), defaultTo([1]), desc("Text"), helpSection("More"),
      include(Network), onError(UsageError), reopen("a", { default: 1 }), required, after, without("a"), resume(),
      lazy("x", "", async () => ({ default: Network }))] as const;`,
  "reflected.ts": `import { argument, command, option } from "thrud/reflect";
    export const all = [option("--port <n>"), option(), argument(), command("go")] as const;`,
  "tasks.ts": `import { file, needs } from "thrud/tasks";
    export const all = [needs("build"), file("out")] as const;`,
};

const USER = `import { flag, port, verbose } from "./out/core.js";
  export class App {
    @verbose verbose = false;
    @flag("--name <text>") name?: string;
    // @ts-expect-error
    @port port = "";
  }`;

test.each(Object.keys(TYPESCRIPTS))(
  "TypeScript %s declares a package's shared decorators, checks and all",
  async (version) => {
    const cwd = scratch({ "package.json": '{ "type": "module" }', "user.ts": USER, ...SHARED });
    // A linked package's inner files could be named by a relative path, which an installed one's cannot.
    for (const name of ["package.json", "dist/types"]) {
      cpSync(join(repository, name), join(cwd, "node_modules/thrud", name), { recursive: true });
    }
    for (const name of ["@types", "reflect-metadata"]) link(cwd, name);
    const options = { declaration: true, outDir: "out", skipLibCheck: true, types: [] };
    for (const name of Object.keys(SHARED))
      expect((await compile(cwd, version, options, { files: [name] })).stdout).toBe("");
    expect((await compile(cwd, version, { noEmit: true, types: [] }, { files: ["user.ts"] })).stdout).toBe("");
  },
);
