import { isBuiltin } from "node:module";
import type { Plugin } from "esbuild";

/**
 * The modules that take the place of an import. The program is the body of a function, where `import` statements are
 * not allowed. A package is still loaded only when the module that imports it first runs.
 */
const STAND_INS: Record<string, (name: string) => string> = {
  builtin: (name) => `module.exports = require(${name});`,
  package: (name) => `import "thrud-load:${name.slice(1)};
    export * from "thrud-exports:${name.slice(1)}; export { default } from "thrud-exports:${name.slice(1)};`,
  load: (name) => `(launcherImport.loaded ??= {})[${name}] = await launcherImport(${name});`,
  // The getters keep a package's bindings live.
  exports: (name) => `const all = launcherImport.loaded[${name}];
    Object.defineProperty(module.exports, "__esModule", { value: true });
    for (const key of Object.keys(all))
      if (key !== "__esModule") Object.defineProperty(module.exports, key, { enumerable: true, get: () => all[key] });`,
};

/** Leaves built-in modules and the named packages out of a bundle. The launcher loads them for the program. */
export function externals(packages: readonly string[]): Plugin {
  const isExternal = (name: string) => packages.some((own) => name === own || name.startsWith(`${own}/`));
  return {
    name: "thrud-externals",
    setup(build) {
      build.onResolve({ filter: /^[^.]/ }, ({ path, kind }) => {
        const [, namespace, name] = /^(thrud-(?:load|exports)):(.*)/.exec(path) ?? [];
        if (namespace) return { namespace, path: name };
        if (!isBuiltin(path) && !isExternal(path)) return undefined;
        if (kind.startsWith("require")) return { path, external: true };
        return { path, namespace: isBuiltin(path) ? "thrud-builtin" : "thrud-package" };
      });
      for (const [kind, codeFor] of Object.entries(STAND_INS)) {
        build.onLoad({ filter: /./, namespace: `thrud-${kind}` }, ({ path }) => ({
          contents: codeFor(JSON.stringify(path)),
        }));
      }
    },
  };
}
