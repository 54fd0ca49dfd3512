import type { Env } from "../../support/system/env.js";
import { isFile } from "../../support/system/files.js";
import { fs, orElse, path } from "../../support/system/node.js";
import { getVariable } from "./environment.js";

const EXTENSIONS = [".com", ".exe", ".bat", ".cmd"];
/** Batch files that only start a Node script: the shim that npm generates, and the usual handwritten one. */
const SHIMS = [
  /^@ECHO off\r?\nGOTO start(?![\s\S]*\n@SET )[\s\S]*SET "_prog=node"[\s\S]*"%_prog%" +"%dp0%\\([^"%]+)" %\*\s*$/,
  /^(?:@echo off\s+)?@?node(?:\.exe)? +"%~dp0\\?([^"%]+)" %\*\s*$/i,
];

export function isBatchFile(file: string): boolean {
  return /\.(bat|cmd)$/i.test(file);
}

/** Finds a program by name on Windows. Like `sh`, and unlike cmd.exe, it does not search the working folder. */
export function findProgram(name: string, env: Env, cwd: string): string | undefined {
  const folders = /[\\/]/.test(name) ? [cwd] : (getVariable(env, "PATH") ?? "").replaceAll('"', "").split(";");
  const names = EXTENSIONS.includes(path.extname(name).toLowerCase())
    ? [name]
    : EXTENSIONS.map((extension) => name + extension);
  return folders
    .filter(Boolean)
    .flatMap((folder) => names.map((file) => path.resolve(cwd, folder, file)))
    .find(isFile);
}

/** Finds `sh` on `PATH`, or else in Git's folder, since Git's installer adds only `git` to `PATH`. */
export function findSh(env: Env, cwd: string): string | undefined {
  const git = findProgram("git.exe", env, cwd);
  const roots = [
    ...(git ? [path.join(git, "../.."), path.join(git, "../../..")] : []),
    path.join(getVariable(env, "PROGRAMFILES") ?? "", "Git"),
    path.join(getVariable(env, "LOCALAPPDATA") ?? "", "Programs", "Git"),
  ];
  const gitShells = roots.filter((root) => path.isAbsolute(root)).map((root) => path.join(root, "bin", "sh.exe"));
  return findProgram("sh.exe", env, cwd) ?? gitShells.find(isFile);
}

/** Returns the paths of Node and the script, if a batch file does nothing but run a Node script. */
export function shimTarget(file: string, env: Env, cwd: string): [node: string, script: string] | undefined {
  const text = orElse("", () => fs.readFileSync(file, "utf8"));
  const script = SHIMS.map((shim) => shim.exec(text)?.[1]).find(Boolean);
  const node = script && [path.join(file, "../node.exe"), findProgram("node.exe", env, cwd) ?? ""].find(isFile);
  return node ? [node, path.join(file, "..", script)] : undefined;
}
