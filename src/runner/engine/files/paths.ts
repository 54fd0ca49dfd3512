import { path } from "../../../support/system/node.js";

/** Stands for the name of a file that does not exist yet. Only a wildcard matches it. */
export const ANY_NAME = "\uffff";
const GLOB = /[*?[{]|[@!+]\(|\([^()]*\|/;
const NOT_SIMPLE = /^\/|(^|\/)\.\.?(\/|$)|\/\/|\/$|[\\:]/;

/**
 * A quick test that a path is already relative and canonical, as nearly all paths are. Without this test and the one in
 * `normalize`, a run of 10,000 up-to-date targets takes 14% more instructions.
 */
export function isSimple(file: string): boolean {
  return !NOT_SIMPLE.test(file);
}

/**
 * Returns a path in the form that a task's body receives: `./a` becomes `a`. A trailing slash is kept, because the body
 * may append a name to the path.
 */
export function normalize(file: string): string {
  // Few paths need `path.normalize`. See `isSimple` for what skipping it gains.
  return /(^|\/)\.\.?(\/|$)|\/\/|\\/.test(file) ? path.normalize(file).replaceAll(path.sep, "/") : file;
}

/** Normalises a path and drops its trailing slash, so that `dist`, `dist/` and `./dist` compare equal. */
export function canonical(file: string): string {
  const normal = normalize(file);
  return normal.length > 1 && normal.endsWith("/") ? normal.slice(0, -1) : normal;
}

/** Whether `file` is `folder` or lies below it. Both paths must be canonical. */
export function isWithin(file: string, folder: string): boolean {
  if (folder === ".") return !/^\.\.($|\/)/.test(file) && !path.isAbsolute(file);
  return file === folder || (file[folder.length] === "/" && file.startsWith(folder));
}

export function isPackagesFolder(folder: string): boolean {
  return folder === "node_modules" || folder.endsWith("/node_modules");
}

/** Returns the folder of a canonical path. */
export function parentOf(file: string): string {
  return path.posix.dirname(file);
}

export function join(folder: string, name: string): string {
  return folder === "." ? name : folder === "/" ? `/${name}` : `${folder}/${name}`;
}

/** Turns a path that starts from `folder` into one that starts from the project's folder. */
export function fromFolder(file: string, folder: string | undefined): string {
  return folder === undefined || path.isAbsolute(file) ? file : join(folder, file);
}

export function looksLikeGlob(text: string): boolean {
  return GLOB.test(text);
}

/**
 * On Windows, turns the backslashes in a glob into slashes. A backslash stays an escape only if it comes before a
 * bracket in a glob that also has slashes.
 */
export function withSlashes(glob: string): string {
  return path.sep === "/" ? glob : glob.replace(glob.includes("/") ? /\\(?![()[\]{}])/g : /\\/g, "/");
}

export function withStem(pattern: string, stem: string | undefined): string {
  if (stem === undefined) return pattern;
  const index = pattern.indexOf("%");
  return index < 0 ? pattern : pattern.slice(0, index) + stem + withStem(pattern.slice(index + 1), stem);
}
