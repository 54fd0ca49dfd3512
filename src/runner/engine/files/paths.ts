import { path } from "../../../support/system/node.js";

const GLOB = /[*?[{]/;
const NOT_SIMPLE = /^\/|(^|\/)\.\.?(\/|$)|\/\/|\/$|[\\:]/;

/** Whether a path is relative and canonical at a glance, as nearly all are. */
export function isSimple(file: string): boolean {
  return !NOT_SIMPLE.test(file);
}

/** A path as a task's code is shown it: `./a` is `a`. A slash at its end stays, since code may append to it. */
export function normalize(file: string): string {
  return /(^|\/)\.\.?(\/|$)|\/\/|\\/.test(file) ? path.normalize(file).replaceAll(path.sep, "/") : file;
}

/** One spelling for each path, so that `dist`, `dist/` and `./dist` are one. */
export function canonical(file: string): string {
  const normal = normalize(file);
  return normal.length > 1 && normal.endsWith("/") ? normal.slice(0, -1) : normal;
}

/** Whether a canonical path is another, or lies below it. */
export function isWithin(file: string, folder: string): boolean {
  if (folder === ".") return !/^\.\.($|\/)/.test(file) && !path.isAbsolute(file);
  return file === folder || (file[folder.length] === "/" && file.startsWith(folder));
}

export function join(folder: string, name: string): string {
  return folder === "." ? name : folder === "/" ? `/${name}` : `${folder}/${name}`;
}

export function looksLikeGlob(text: string): boolean {
  return GLOB.test(text);
}

/** On Windows a backslash in a glob parts folders. Only among slashes, and before a bracket, is it an escape. */
export function withSlashes(glob: string): string {
  return path.sep === "/" ? glob : glob.replace(glob.includes("/") ? /\\(?![()[\]{}])/g : /\\/g, "/");
}

export function withStem(pattern: string, stem: string | undefined): string {
  if (stem === undefined) return pattern;
  const at = pattern.indexOf("%");
  return at < 0 ? pattern : pattern.slice(0, at) + stem + withStem(pattern.slice(at + 1), stem);
}
