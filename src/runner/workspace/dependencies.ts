import { fs, orElse, path } from "../../support/system/node.js";
import { nearest } from "../../support/system/places.js";
import type { WorkspacePackage } from "./types.js";

const FIELDS = ["dependencies", "devDependencies", "optionalDependencies", "peerDependencies"];

/** Returns, for each package, the packages of the workspace that it depends on directly. */
export function dependenciesAmong(packages: readonly WorkspacePackage[]): Map<WorkspacePackage, WorkspacePackage[]> {
  const byName = new Map(packages.flatMap((one) => (one.manifest.name ? [[one.name, one] as const] : [])));
  const byDir = new Map(packages.map((one) => [one.dir, one]));
  const resolve = (from: string, name: string, range: string) => {
    const folder = /^(?:file:|link:|portal:|workspace:(?=[./]))(.*)/.exec(range)?.[1];
    if (folder !== undefined) return byDir.get(path.resolve(from, folder));
    if (range.startsWith("workspace:")) return byName.get(/^workspace:(.+)@/.exec(range)?.[1] ?? name);
    return byName.has(name) && !isFromRegistry(name, from) ? byName.get(name) : undefined;
  };
  const dependenciesOf = (one: WorkspacePackage) => {
    const listed = FIELDS.flatMap((field) => Object.entries(Object(one.manifest[field])));
    return [...new Set(listed.flatMap(([name, range]) => resolve(one.dir, name, String(range)) ?? []))];
  };
  return new Map(packages.map((one) => [one, dependenciesOf(one).filter((other) => other !== one)]));
}

/** A package may depend on a published version of another, which its package manager has then installed as a copy. */
function isFromRegistry(name: string, from: string): boolean {
  const installed = nearest(from, [`node_modules/${name}`], fs.existsSync);
  const real = installed && orElse("", () => fs.realpathSync.native(installed));
  // pnpm also copies a workspace's own package if it is "injected", and names the copy after its folder.
  return Boolean(real?.replaceAll(path.sep, "/").endsWith(`/node_modules/${name}`) && !real.includes("file+"));
}

/** Returns what can be reached from some packages, without going past those that `isEnd` accepts. */
export function reachedFrom<Package>(
  start: readonly Package[],
  next: (from: Package) => readonly Package[],
  isEnd?: (one: Package) => boolean,
): Package[] {
  const reached = new Set(start);
  for (const one of reached) if (!isEnd?.(one)) for (const other of next(one)) reached.add(other);
  return [...reached];
}
