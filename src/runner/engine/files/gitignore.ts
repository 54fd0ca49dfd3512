// Implements `gitignore: true`. Git is asked once for its settings and once for the files that it tracks. The rules are
// applied here, since they are needed again after each task that writes files, and for outputs that do not exist yet.
import { childProcess, fs, orElse, path } from "../../../support/system/node.js";
import { echoPath, messageOf } from "../../../support/text/escape.js";
import type { Disk } from "./disk.js";
import { IgnoreFile } from "./ignore-file.js";
import type { IgnoreRules } from "./listing.js";

/** A git hook has these variables set for its own repository, which may not be the one that is asked. */
const REPOSITORY_VARIABLES = /^GIT_(DIR|WORK_TREE|COMMON_DIR|INDEX_FILE)$/;

/** What git knows about a folder. */
interface GitFolder {
  /** The absolute path, with links resolved, in the form that `withoutEndSlash` returns. */
  readonly realPath: string;
  /** The real path of the nearest repository or submodule. */
  readonly repository: string | undefined;
  /** The ignore files that apply, each with the real path that its rules start from. The first that matches wins. */
  readonly ignoreFiles: readonly (readonly [base: string, file: IgnoreFile])[];
  /** Whether a rule matches the folder or a folder above it. It may hold tracked files all the same. */
  readonly isIgnored: boolean;
}

interface Settings {
  readonly excludesFile: string;
  readonly ignoreCase: boolean;
}

/** Tells which files are left out of inputs: those that git ignores, except `.env*` files. */
export class GitIgnore implements IgnoreRules {
  /** The text of each `.gitignore` that has been read, by its real path. */
  readonly texts = new Map<string, string>();
  private readonly parsed = new Map<string, IgnoreFile>();
  /** The real paths of the tracked files and of the folders that hold them. See `trackedKey`. */
  private readonly tracked = new Set<string>();
  /** For each repository, whether git has listed its tracked files. */
  private readonly listed = new Map<string, boolean>();
  private settings: Settings | undefined;
  private hasFailed = false;

  constructor(
    private readonly disk: Disk,
    private readonly warn: (message: string) => void,
  ) {}

  /**
   * Whether the rules apply below an input. They do not if git cannot tell. Nor do they if the input itself is ignored,
   * since it would then stand for nothing.
   */
  appliesTo(root: string): boolean {
    const project = this.folderAt(".");
    // The project's repository goes first, because its list includes the files of all its submodules.
    if (project.repository !== undefined) this.listTracked(project.repository);
    const { repository, isIgnored } = this.folderAt(root);
    if (repository === undefined)
      this.warnOfNoEffect(
        `${project.repository === undefined ? "the project" : echoPath(root)} is in no git repository`,
      );
    else if (isIgnored && project.isIgnored) this.warnOfNoEffect("git ignores the whole project");
    return repository !== undefined && !isIgnored && this.listTracked(repository);
  }

  ignores(file: string, isFolder: boolean): boolean {
    const name = file.slice(file.lastIndexOf("/") + 1);
    const parent = this.folderAt(path.posix.dirname(file));
    const { repository } = parent;
    if (repository === undefined) return false;
    const realPath = `${parent.realPath}/${name}`;
    const isEnvFile = !isFolder && name.startsWith(".env");
    if (!parent.isIgnored && (isEnvFile || !matchesRule(parent, realPath, isFolder))) return false;
    return this.listTracked(repository) && !this.tracked.has(this.trackedKey(realPath));
  }

  /** @param folder A canonical path, which need not exist. */
  private folderAt(folder: string): GitFolder {
    const { disk } = this;
    return disk.cached(`\0git\0${folder}`, () => {
      const { dir, base } = path.posix.parse(folder);
      const isTop = base === "." || base === ".." || path.dirname(disk.absolute(folder)) === disk.absolute(folder);
      if (!isTop && disk.stat(folder)?.linkTarget === undefined)
        return this.folderAtRealPath(`${this.folderAt(dir || ".").realPath}/${base}`);
      const absolute = disk.absolute(folder);
      return this.folderAtRealPath(withoutEndSlash(orElse(absolute, () => fs.realpathSync.native(absolute))));
    });
  }

  private folderAtRealPath(realPath: string): GitFolder {
    return this.disk.cached(`\0real\0${realPath}`, (): GitFolder => {
      if (fs.existsSync(`${realPath}/.git`)) return this.repositoryAt(realPath);
      const end = realPath.lastIndexOf("/");
      const parent = end < 0 ? undefined : this.folderAtRealPath(realPath.slice(0, end));
      if (parent?.repository === undefined)
        return { realPath, repository: undefined, ignoreFiles: [], isIgnored: false };
      if (parent.isIgnored || matchesRule(parent, realPath, true)) return { ...parent, realPath, isIgnored: true };
      return { ...parent, realPath, ignoreFiles: [...this.read(realPath), ...parent.ignoreFiles] };
    });
  }

  private repositoryAt(root: string): GitFolder {
    this.settings ??= this.readSettings(root);
    // In a submodule or a linked worktree, `.git` is a file that names the real folder.
    const gitFolder = path.resolve(`${root}/`, readText(`${root}/.git`).replace("gitdir:", "").trim() || ".git");
    const exclude = path.resolve(gitFolder, readText(`${gitFolder}/commondir`).trim(), "info/exclude");
    const global = path.resolve(`${root}/`, this.settings.excludesFile);
    const ignoreFiles = [...this.read(root), ...this.read(root, exclude), ...this.read(root, global)];
    return { realPath: root, repository: root, ignoreFiles, isIgnored: false };
  }

  private read(base: string, file = `${base}/.gitignore`): GitFolder["ignoreFiles"] {
    const isInTree = file === `${base}/.gitignore`;
    // Git does not follow a `.gitignore` that is a link.
    if (isInTree && !orElse(false, () => fs.lstatSync(file, { throwIfNoEntry: false })?.isFile())) return [];
    const text = readText(file);
    if (isInTree) this.texts.set(file, text);
    if (!text) return [];
    const parsed = this.parsed.get(text) ?? new IgnoreFile(text, this.settings?.ignoreCase === true);
    this.parsed.set(text, parsed);
    return [[base, parsed]];
  }

  private readSettings(repository: string): Settings {
    const entries = this.git(repository, "config", "-z", "--list") ?? [];
    const setting = (key: string) => entries.findLast((entry) => entry.split("\n")[0] === key)?.slice(key.length + 1);
    const home = process.env.HOME ?? process.getBuiltinModule("node:os").homedir();
    const defaultFile = `${process.env.XDG_CONFIG_HOME || `${home}/.config`}/git/ignore`;
    return {
      excludesFile: setting("core.excludesfile")?.replace(/^~(?=\/)/, () => home) ?? defaultFile,
      ignoreCase: /^(true|yes|on|1|)$/i.test(setting("core.ignorecase") ?? "false"),
    };
  }

  /** Adds a repository's files to `tracked`, once. Returns whether they are known. */
  private listTracked(repository: string): boolean {
    const { tracked, listed } = this;
    if (listed.has(repository)) return listed.get(repository) as boolean;
    const isListedSubmodule = tracked.has(this.trackedKey(`${repository}/`));
    const files = isListedSubmodule ? [] : this.git(repository, "ls-files", "-z", "--recurse-submodules");
    const rootLength = this.trackedKey(repository).length;
    for (const file of files ?? []) {
      const key = this.trackedKey(`${repository}/${file}`);
      tracked.add(key);
      for (let end = key.lastIndexOf("/"); end > rootLength; end = key.lastIndexOf("/", end - 1)) {
        // The form with a slash tells a folder whose files are listed from a submodule that git has not entered.
        if (tracked.has(key.slice(0, end + 1))) break;
        tracked.add(key.slice(0, end)).add(key.slice(0, end + 1));
      }
    }
    listed.set(repository, files !== undefined);
    return files !== undefined;
  }

  /** On macOS, git and the file system may spell one name with different case or accents. */
  private trackedKey(realPath: string): string {
    return (this.settings?.ignoreCase ? realPath.toLowerCase() : realPath).normalize();
  }

  /** Returns the NUL-terminated entries that git prints, or `undefined` after a warning. */
  private git(repository: string, ...args: string[]): string[] | undefined {
    if (this.hasFailed) return undefined;
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !REPOSITORY_VARIABLES.test(name)));
    const settings = { cwd: `${repository}/`, env, encoding: "utf8", maxBuffer: Infinity, windowsHide: true } as const;
    const { error, status, stdout, stderr } = childProcess().spawnSync("git", args, settings);
    if (status === 0) return stdout.split("\0").slice(0, -1);
    this.hasFailed = true;
    if (Object(error).code === "ENOENT") this.warnOfNoEffect("git is not installed");
    else this.warnOfNoEffect(`git failed (${error ? messageOf(error) : stderr.trim().split("\n")[0]})`);
    return undefined;
  }

  private warnOfNoEffect(reason: string): void {
    this.warn(`${reason}, so "gitignore: true" leaves nothing out`);
  }
}

function matchesRule({ ignoreFiles }: GitFolder, realPath: string, isFolder: boolean): boolean {
  for (const [base, file] of ignoreFiles) {
    const isIgnored = file.ignores(realPath.slice(base.length), isFolder);
    if (isIgnored !== undefined) return isIgnored;
  }
  return false;
}

/** Returns an absolute path with forward slashes and none at its end, so the root of the file system is empty. */
function withoutEndSlash(absolute: string): string {
  return absolute.replaceAll(path.sep, "/").replace(/\/$/, "");
}

function readText(file: string): string {
  return orElse("", () => fs.readFileSync(file, "utf8"));
}
