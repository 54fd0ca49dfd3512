// A package manager's list of installed packages differs between machines that have the same packages: it may name the
// registry, and lists the optional packages of one platform. A key takes only names, versions and integrities from it.

type Reader = (text: string) => string[];

const READERS: Record<string, Reader> = {
  "node_modules/.package-lock.json": fromNpm,
  "node_modules/.pnpm/lock.yaml": fromPnpm,
  "node_modules/.yarn-integrity": fromYarn,
};

/** Returns the function that lists the packages of a file, if the file is such a list. */
export function packageReaderFor(file: string): Reader | undefined {
  if (!file.includes("node_modules/.")) return undefined;
  return Object.entries(READERS).find(([name]) => file === name || file.endsWith(`/${name}`))?.[1];
}

function fromNpm(text: string): string[] {
  type Installed = { name?: string; version?: string; integrity?: string; resolved?: string; optional?: boolean };
  const packages = Object.entries<Installed>(JSON.parse(text).packages);
  // A package from git has no integrity, but its address holds the commit.
  return packages.flatMap(([place, { name, version, integrity, resolved, optional }]) =>
    optional ? [] : JSON.stringify([place, name, version, integrity ?? resolved]),
  );
}

/** pnpm writes each package as a block below `packages`, and from version 9 on once more below `snapshots`. */
function fromPnpm(text: string): string[] {
  const sections = text
    .split(/^(?=\S)/m)
    .filter((section) => /^(packages|snapshots|patchedDependencies):/.test(section));
  const blocks = sections.flatMap((section) => section.split(/^(?= {2}\S)/m).slice(1));
  const nameOf = (block: string) => /^ {2}'?([^(\s]+?)'?(?:\(|:\s)/.exec(block)?.[1];
  const optional = new Set(blocks.filter((block) => /^ {4}optional: true/m.test(block)).map(nameOf));
  const essenceOf = (block: string) =>
    (block.split("\n")[0] as string) +
    (/integrity: [^,}\s]+/.exec(block) ?? /^ {4}(resolution|hash):.*/m.exec(block))?.[0];
  return blocks.filter((block) => !optional.has(nameOf(block))).map(essenceOf);
}

/** Each address ends in the package's file name and its hash. */
function fromYarn(text: string): string[] {
  const { lockfileEntries, flags } = JSON.parse(text);
  const entries = Object.entries<string>(lockfileEntries);
  return [String(flags), ...entries.map(([pattern, address]) => `${pattern} ${address?.replace(/^.*\/-\//, "")}`)];
}
