import { invocationOf } from "../../core/dispatch/invocation-of.js";
import { CommandError, DefinitionError } from "../../core/errors/index.js";
import { path } from "../../support/system/node.js";
import { Tasks } from "../../tasks.js";
import type { ShValue } from "../shell/index.js";
import type { WorkspacePackage } from "./types.js";

/** The key under which the class that `packages()` makes for one package holds that package. */
export const PACKAGE = Symbol.for("thrud.package");

/** The base of a class that describes the packages of a workspace. Its paths and shell lines start from the package's folder. */
export abstract class PackageTasks<Parent = unknown> extends Tasks<Parent> {
  /** The package that this task belongs to. */
  get package(): WorkspacePackage {
    const found: WorkspacePackage | undefined = Reflect.get(this.constructor, PACKAGE);
    if (found) return found;
    const { name } = this.constructor;
    throw new DefinitionError(`${name}.package: the class belongs to no package. List it as packages(${name}).`);
  }

  /**
   * Runs a script of the package's package.json as npm would, with its `pre` and `post` scripts. It does nothing if
   * there is no such script.
   *
   * @param args Further words for the script.
   */
  async script(name: string, ...args: readonly ShValue[]): Promise<void> {
    const { dir, manifest } = this.package;
    const scripts = new Map(Object.entries(manifest.scripts ?? {}));
    if (!scripts.get(name)) {
      invocationOf(this.context).task.hadNoScript = true;
      return;
    }
    for (const event of [`pre${name}`, name, `post${name}`]) {
      const code = scripts.get(event);
      if (!code) continue;
      if (typeof code !== "string") throw new CommandError(`the script "${event}" of ${this.package.name} is not text`);
      const env = {
        npm_lifecycle_event: event,
        npm_lifecycle_script: code,
        npm_package_json: path.join(dir, "package.json"),
        npm_package_name: manifest.name,
        npm_package_version: manifest.version,
        npm_node_execpath: process.execPath,
      };
      const values = event === name ? args : [];
      const parts = values.length ? [`${code} `, ...values.slice(1).map(() => " "), ""] : [code];
      await this.sh({ env, cwd: ".", strict: false })(Object.assign(parts, { raw: parts }), ...values);
    }
  }
}
