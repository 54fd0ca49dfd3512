import { fs, orElse, path } from "../../../support/system/node.js";
import type { Disk } from "./disk.js";

/** Matches a comment line, or a line with its continuations. rustc may end a comment with a backslash. */
const LINE = /^[ \t]*#.*|(?:\\\r?\n|[^\n])+/gm;
/** Matches the colon of a rule. A colon within a word, as in `C:/a.h`, is part of a name. */
const COLON = /(?<!\\):(?=[ \t|]|$)/;
const COMMENT = /(?<!\\)[ \t]#/;
/** Matches the text between two spaces. A space after a backslash may belong to a name, so it does not count. */
const SPAN = /(?:\\ |[^ ])+/g;
/** Matches backslashes followed by whitespace, `#` or a colon; `$$`; a tab; or other text. */
const MAKE_TOKEN = /(\\+)([ \t#:])|\$\$|\t|[^\\$\t]+|./gs;

/** Matches the line on which g++ lists the C++20 modules and header units that a source imports. */
const IMPORTS = /^CXX_IMPORTS \+=(.*)/s;
/** Matches the ending that g++ adds to a module's name, to make a phony target of it. */
const MODULE_SUFFIX = /\.c\+\+(m|-module|-header-unit)$/;

type FileTest = (name: string) => boolean;

/**
 * Returns the files that a depfile lists as read. A depfile holds Make rules, as written by gcc, clang and rustc.
 * Returns `undefined` if a line is not a rule.
 */
export function parseDepfile(text: string, exists: FileTest = () => false): string[] | undefined {
  const [names, modules] = [new Set<string>(), new Set<string>()];
  for (const [written] of text.replace(/^\ufeff/, "").matchAll(LINE)) {
    const line = written.replace(/\\\r?\n/g, " ").replace(/\r$/, "");
    if (/^\s*(#|$)/.test(line)) continue;
    const imports = IMPORTS.exec(line)?.[1];
    if (imports !== undefined) {
      for (const name of namesIn(imports, exists)) modules.add(name);
      continue;
    }
    const colon = line.search(COLON);
    if (colon < 0 || COMMENT.test(line.slice(0, colon))) return undefined;
    const [targets, prerequisites] = [line.slice(0, colon).trim(), line.slice(colon + 1)];
    // With these rules g++ tells Make how to get the module that it has just written. They list nothing that it read.
    if (targets === ".PHONY" || MODULE_SUFFIX.test(targets) || prerequisites.startsWith("|")) continue;
    for (const name of namesIn(prerequisites, exists)) names.add(name);
  }
  return [...names].map((name) => (modules.has(name) ? compiledInterfaceOf(name) : name));
}

/**
 * Splits a list of file names. gcc escapes them as Make needs, but rustc escapes only spaces, and clang no tabs. So
 * where the two readings differ, the one that names an existing file counts.
 */
function namesIn(list: string, exists: FileTest): string[] {
  const names: string[] = [];
  for (const [span] of list.matchAll(SPAN)) {
    const literal = span.replaceAll("\\ ", " ");
    const isComment = /^\t*#/.test(span);
    const forMake = isComment ? [] : readAsMake(span);
    if (forMake[0] !== literal && exists(literal)) names.push(literal, ...forMake.filter(exists));
    else if (isComment) break;
    else names.push(...forMake);
  }
  return names;
}

function readAsMake(span: string): string[] {
  const separated = span.replace(MAKE_TOKEN, (token, backslashes?: string, escaped = "") => {
    if (!backslashes) return token === "$$" ? "$" : token === "\t" ? "\n" : token;
    // Compilers double a file name's own backslashes before whitespace, but not before "#" or ":".
    if (escaped === "#" || escaped === ":") return token.slice(1);
    return backslashes.slice(0, backslashes.length >> 1) + (backslashes.length % 2 ? escaped : "\n");
  });
  // In Make's syntax, "|" is not a file: it introduces order-only prerequisites.
  return separated.split("\n").filter((name) => name && name !== "|");
}

/** Returns the file from which g++ reads an imported module or header unit, unless it was given a module mapper. */
function compiledInterfaceOf(target: string): string {
  const name = target.replace(MODULE_SUFFIX, "");
  const isHeader = name.includes("/");
  const file = isHeader ? name.replace(/^\.(?=\/)/, ",").replace(/(?<=\/)\.\.(?=\/)/g, ",,") : name.replace(":", "-");
  return `gcm.cache/${file}.gcm`;
}

/** Returns the canonical path of the file that a name leads to. After a link, `..` is the parent of the link's target. */
export function resolveListedName(name: string, disk: Disk): string {
  // Windows removes `..` from the text of a path before it follows any link.
  const at = path.sep === "/" ? `${name}/`.lastIndexOf("/../") : -1;
  if (at < 1) return disk.canonicalPath(name);
  const folder = resolveListedName(name.slice(0, at), disk);
  const isLink = disk.stat(folder)?.linkTarget !== undefined;
  const real = isLink ? orElse(folder, () => fs.realpathSync.native(disk.locate(folder))) : folder;
  return disk.canonicalPath(real + name.slice(at));
}

/** Returns the environment variables that rustc has read for `env!`. It lists them in comments. */
export function variablesIn(text: string): string[] {
  return Array.from(text.matchAll(/^# env-dep:([^=\r\n]+)/gm), ([, name]) => name as string);
}
