import { command, desc } from "thrud";
import { cache, inputs, needs, outputs, Tasks } from "thrud/tasks";
import { PackageTasks, packages } from "thrud/workspace";

class Package extends PackageTasks {
  // What a prerequisite makes counts as an input, so a package is compiled again when one below it has changed.
  @command("build")
  @desc("Compile what has changed")
  @needs("^build")
  @inputs(".", "//tsconfig.base.json")
  @outputs("dist", { clean: "all" })
  @cache()
  async build() {
    await this.sh`tsc`;
  }
}

@command("acme", { subcommands: [packages(Package)], default: "build" })
export default class extends Tasks {}
