import { checkKnowsPackages } from "../../core/dispatch/older-releases.js";
import { DefinitionError } from "../../core/errors/index.js";
import type { CommandSource } from "../../core/model/declared/settings.js";
import type { Route } from "../../core/model/routes/route.js";
import type { Subcommand } from "../../core/model/specs/spec.js";
import { path } from "../../support/system/node.js";
import { quote, series } from "../../support/text/escape.js";
import { suggest } from "../../support/text/suggest.js";
import type { HasManifests } from "../tasks/declarations.js";
import { discover } from "./discover.js";
import { type PackageClass, PackageNamespaces, withoutScope } from "./namespaces.js";
import type { PackageTasks } from "./package-tasks.js";
import { PNPM_FILE } from "./root.js";
import type { WorkspacePackage } from "./types.js";

/**
 * An entry of `subcommands` that makes each package of an npm, pnpm, Yarn or Bun workspace a namespace. `thrud web:build`
 * then runs one package's task, and `thrud build` that of every package.
 *
 * @param base The class of every package.
 * @param overrides The classes of the packages that differ, by the packages' names.
 * @example packages(Package, { "@acme/web": Web })
 */
export function packages(
  base: abstract new (...args: never[]) => PackageTasks,
  overrides: Readonly<Record<string, abstract new (...args: never[]) => PackageTasks>> = {},
): CommandSource {
  for (const type of [base, ...Object.values(overrides)]) {
    if (typeof type?.prototype?.script !== "function")
      throw new DefinitionError(`packages() was given ${type?.name ?? type}. Pass a class that extends PackageTasks.`);
  }
  return {
    mount(route: Route, earlier) {
      checkKnowsPackages(route);
      const folder = process.cwd();
      const workspace = discover(folder);
      const classes = classesOf(workspace.packages, overrides);
      const namespaces = new PackageNamespaces(route, workspace, folder, (one) => classes.get(one) ?? base);
      for (const entry of namespaces.subcommands) (route.subcommands as Map<string, Subcommand>).set(entry.name, entry);
      const manifests = [workspace.root, ...workspace.packages.map(({ dir }) => dir)].map((dir) =>
        path.join(dir, "package.json"),
      );
      Object.assign(route.root, {
        manifests: [...manifests, path.join(workspace.root, PNPM_FILE), ...workspace.lockFiles],
      } satisfies HasManifests);
      return earlier as object;
    },
  };
}

/** A key of `overrides` is a package's name, with or without its scope. */
function classesOf(all: readonly WorkspacePackage[], overrides: Readonly<Record<string, PackageClass>>) {
  const find = (key: string) => {
    const exact = all.filter(({ name }) => name === key);
    const [found, rival] = exact.length ? exact : all.filter(({ name }) => withoutScope(name) === key);
    if (found && !rival) return found;
    const names =
      found && rival
        ? [found.name, rival.name]
        : suggest(
            key,
            all.map(({ name }) => name),
          );
    const hint = names.length ? `Did you mean ${series(names.map(quote))}?` : "Use the name in its package.json.";
    throw new DefinitionError(`packages() names ${quote(key)}, which is not one package of the workspace. ${hint}`);
  };
  return new Map(Object.entries(overrides).map(([key, type]) => [find(key), type]));
}
