import { existsSync, readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { transform } from "esbuild";
import { defineConfig } from "vitest/config";

const dist = fileURLToPath(new URL("dist", import.meta.url));

const { version } = JSON.parse(readFileSync(new URL("package.json", import.meta.url), "utf8"));
/** The build defines this for the source, which some specs import. */
const define = { THRUD_VERSION: JSON.stringify(version) };

const specs = fileURLToPath(new URL("spec", import.meta.url));

/** Whether a spec, or a helper that it imports, can start a process. */
function startsProcesses(file) {
  const text = readFileSync(file, "utf8");
  if (/^import .* from "(node:child_process|@modelcontextprotocol\/client\/stdio)";$/m.test(text)) return true;
  const helpers = [...text.matchAll(/^(?:import .*|\}) from "(\.[^"]+)\.js";$/gm)].map(([, path]) =>
    join(dirname(file), `${path}.ts`),
  );
  return helpers.some((helper) => helper.startsWith(specs) && existsSync(helper) && startsProcesses(helper));
}

const quickSpecs = () =>
  readdirSync(specs, { recursive: true })
    .map((name) => join(specs, name))
    .filter((file) => file.endsWith(".spec.ts") && !startsProcesses(file));

export default defineConfig(({ mode }) => ({
  // Vite's own transform leaves standard decorators in, which Node cannot run.
  oxc: false,
  plugins: [
    {
      name: "lower-decorators",
      transform: (code, file) =>
        file.endsWith(".ts")
          ? transform(code, { define, loader: "ts", target: "es2022", sourcefile: file, sourcemap: true })
          : undefined,
    },
  ],
  // The specs run against the build, loaded by Node itself, as users get it.
  resolve: {
    alias: [
      { find: /^thrud$/, replacement: `${dist}/index.js` },
      { find: /^thrud\/(\w+)$/, replacement: `${dist}/$1.js` },
    ],
  },
  test: {
    include: mode === "quick" ? quickSpecs() : ["spec/**/*.spec.ts"],
    server: { deps: { external: [/\/dist\//] } },
    globalSetup: "spec/helpers/global-setup.ts",
    // Starting a worker for each file would take a sixth of the time.
    isolate: false,
    // Many specs wait for a terminal, a timer or a signal.
    maxWorkers: availableParallelism() + 2,
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
}));
