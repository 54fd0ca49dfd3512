import type { Context } from "../dispatch/context.js";
import { CommandError } from "../errors/index.js";
import { fs, path } from "../system/node.js";
import { echoPath } from "../text/escape.js";
import { TASK_FILES } from "./project.js";

const FIRST_TASK_FILE = `import { command, desc, option } from "thrud";
import { needs, shell, Tasks } from "thrud/tasks";

@command("tasks", { default: "test" })
@shell({ strict: true })
export default class extends Tasks {
  @option("-v, --verbose") @desc("Say more") verbose = false;

  @command("build")
  @desc("Build the project")
  async build() {
    if (this.verbose) this.context.say(\`build was asked for in \${this.context.cwd}\`);
    await this.sh\`echo building\`;
  }

  @command("test")
  @desc("Run the tests")
  @needs("build")
  async test() {
    await this.sh\`echo testing\`;
  }
}
`;

/** Answers `--init`. It never replaces a task file, nor hides one behind a new one. */
export function init({ cwd, say }: Context): void {
  const existing = TASK_FILES.map((name) => path.join(cwd, name)).find((file) => fs.existsSync(file));
  if (existing) throw new CommandError(`${echoPath(existing)} already exists`);
  fs.writeFileSync(path.join(cwd, "Thrudfile.ts"), FIRST_TASK_FILE, { flag: "wx" });
  say('Wrote Thrudfile.ts. Run "thrud -T" to list its tasks.');
}
