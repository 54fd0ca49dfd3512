import type { Env } from "../../support/system/env.js";
import { isFile } from "../../support/system/files.js";
import { fs, orElse, path } from "../../support/system/node.js";
import { variable } from "./environment.js";

const ENDINGS = [".com", ".exe", ".bat", ".cmd"];
/** What npm writes for a package's program, and the one line that people write themselves. */
const SHIMS = [
  /^@ECHO off\r?\nGOTO start(?![\s\S]*\n@SET )[\s\S]*SET "_prog=node"[\s\S]*"%_prog%" +"%dp0%\\([^"%]+)" %\*\s*$/,
  /^(?:@echo off\s+)?@?node(?:\.exe)? +"%~dp0\\?([^"%]+)" %\*\s*$/i,
];

export function isBatchFile(file: string): boolean {
  return /\.(bat|cmd)$/i.test(file);
}

/** The file that a name stands for on Windows. As in `sh`, and unlike in cmd.exe, the working folder is not searched. */
export function findProgram(name: string, env: Env, cwd: string): string | undefined {
  const folders = /[\\/]/.test(name) ? [cwd] : (variable(env, "PATH") ?? "").replaceAll('"', "").split(";");
  const names = ENDINGS.includes(path.extname(name).toLowerCase()) ? [name] : ENDINGS.map((ending) => name + ending);
  return folders
    .filter(Boolean)
    .flatMap((folder) => names.map((file) => path.resolve(cwd, folder, file)))
    .find(isFile);
}

/** The `sh` on `PATH`, or else Git's, whose installer puts only `git` there. */
export function findSh(env: Env, cwd: string): string | undefined {
  const git = findProgram("git.exe", env, cwd);
  const roots = [
    ...(git ? [path.join(git, "../.."), path.join(git, "../../..")] : []),
    path.join(variable(env, "PROGRAMFILES") ?? "", "Git"),
    path.join(variable(env, "LOCALAPPDATA") ?? "", "Programs", "Git"),
  ];
  const ofGit = roots.filter((root) => path.isAbsolute(root)).map((root) => path.join(root, "bin", "sh.exe"));
  return findProgram("sh.exe", env, cwd) ?? ofGit.find(isFile);
}

/** Node and a script, if that is all that a batch file would start. */
export function behindShim(file: string, env: Env, cwd: string): [node: string, script: string] | undefined {
  const text = orElse("", () => fs.readFileSync(file, "utf8"));
  const script = SHIMS.map((shim) => shim.exec(text)?.[1]).find(Boolean);
  const node = script && [path.join(file, "../node.exe"), findProgram("node.exe", env, cwd) ?? ""].find(isFile);
  return node ? [node, path.join(file, "..", script)] : undefined;
}
