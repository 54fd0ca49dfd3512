import { command, desc, option } from "thrud";
import { needs, shell, Tasks } from "thrud/tasks";

@command("tasks", { default: "test" })
@shell({ strict: true })
export default class extends Tasks {
  @option("-v, --verbose") @desc("Say more") verbose = false;

  @command("build")
  @desc("Build the project")
  async build() {
    if (this.verbose) this.context.say(`build was asked for in ${this.context.cwd}`);
    await this.sh`echo building`;
  }

  @command("test")
  @desc("Run the tests")
  @needs("build")
  async test() {
    await this.sh`echo testing`;
  }
}
