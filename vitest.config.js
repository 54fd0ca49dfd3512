import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { transform } from "esbuild";
import { defineConfig } from "vitest/config";

const dist = fileURLToPath(new URL("dist", import.meta.url));

export default defineConfig({
  // Vite's own transform leaves standard decorators in, which Node cannot run.
  oxc: false,
  plugins: [
    {
      name: "lower-decorators",
      transform: (code, file) =>
        file.endsWith(".ts")
          ? transform(code, { loader: "ts", target: "es2022", sourcefile: file, sourcemap: true })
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
    include: ["spec/**/*.spec.ts"],
    server: { deps: { external: [/\/dist\//] } },
    // Vitest would leave one core idle, but most specs wait for processes.
    maxWorkers: Math.max(availableParallelism(), 2),
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
