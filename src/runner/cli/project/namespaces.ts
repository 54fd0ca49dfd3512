import type { LazyCommand } from "../../../core/model/declared/settings.js";
import { Route } from "../../../core/model/routes/route.js";
import { listedBy, subcommandsOf } from "../../../core/model/routes/subcommands.js";
import { specOf } from "../../../core/model/specs/merge.js";
import type { CommandSpec, Subcommand } from "../../../core/model/specs/spec.js";
import { lazy } from "../../../index.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import { echo, echoPath, messageOf, quote } from "../../../support/text/escape.js";
import type { TaskFile } from "../../tasks/index.js";
import { importTaskFile } from "./load.js";
import type { ReadRecorder } from "./read-recorder.js";

const MODULE = /(?<!\.d)\.(m?js|[cm]?ts)$/;

type NamespaceScope = "project" | "user";

export function modulesIn(folder: string): string[] {
  if (!fs.existsSync(folder)) return [];
  const names = orElse([], () => fs.readdirSync(folder)).filter((name) => MODULE.test(name) && !name.startsWith("."));
  return names.sort().map((name) => path.join(folder, name));
}

/**
 * Collects the namespaces that separate task files add to the Thrudfile's class. If two have the same name, the first
 * wins.
 */
export class Namespaces {
  readonly taskFiles: TaskFile[] = [];
  private readonly entries: LazyCommand[] = [];
  private readonly broken = new Map<string, LazyCommand>();
  private holders: Map<string, readonly [holder: string, owner: NamespaceScope]> | undefined;

  constructor(
    private readonly spec: CommandSpec,
    private readonly recorder: ReadRecorder,
    private readonly warn: (text: string) => void,
  ) {}

  /** @param home The folder whose `.thrud/cache` holds the compiled module. */
  async add(module: string, home: string, owner: NamespaceScope): Promise<void> {
    const stem = path.basename(module).replace(MODULE, "");
    try {
      const taskFile = await importTaskFile(module, home, this.recorder);
      const { type } = taskFile;
      // A module without a default class is assumed to be a helper that the task files import.
      if (!type) return;
      const { name = stem, summary = "", settings } = specOf(type);
      if (!this.claim([name, ...(settings.aliases ?? [])], module, owner)) return;
      this.entries.push(lazy(name, summary, async () => ({ default: type }), settings));
      this.taskFiles.push(taskFile);
    } catch (error) {
      const cause = messageOf(error).replace(/^cannot compile .*\n\s*/, "");
      this.warn(`${echoPath(module)} is left out: ${echo(cause.split("\n")[0] ?? "", 400)}`);
      if (this.taken.has(stem)) return;
      this.taken.set(stem, [echoPath(module), owner]);
      this.broken.set(
        stem,
        lazy(module, "", () => Promise.reject(error)),
      );
    }
  }

  root(): Route {
    const { spec } = this;
    const settings = { ...spec.settings, subcommands: [...(spec.settings.subcommands ?? []), ...this.entries] };
    // The root is always named `thrud`, whatever name its class has, because that is what users type.
    const root = new Route({ ...spec, settings }, { name: "thrud", summary: spec.summary, settings: {} });
    // Like an alias, a broken file's name can be typed but is not listed. So only a run that asks for that name gets
    // the error.
    const subcommands = root.subcommands as Map<string, Subcommand>;
    for (const [name, entry] of this.broken) subcommands.set(name, entry);
    return root;
  }

  private get taken() {
    this.holders ??= new Map(
      [...subcommandsOf(this.spec, listedBy(this.spec, []), () => {}).keys()].map((name) => [
        name,
        ["the Thrudfile", "project"],
      ]),
    );
    return this.holders;
  }

  private claim(names: readonly string[], module: string, owner: NamespaceScope): boolean {
    for (const name of names) {
      const [holder, holderScope] = this.taken.get(name) ?? [];
      // A project's namespace hides a personal namespace on purpose, so only a clash within one scope draws a warning.
      if (holderScope === owner)
        this.warn(`${echoPath(module)} is left out: ${holder} has ${quote(name)} already. Rename one.`);
      if (holderScope) return false;
    }
    for (const name of names) this.taken.set(name, [echoPath(module), owner]);
    return true;
  }
}
