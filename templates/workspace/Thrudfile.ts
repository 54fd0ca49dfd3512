import { command, desc } from "thrud";
import { cache, inputs, needs, outputs, Tasks } from "thrud/tasks";
import { PackageTasks, packages } from "thrud/workspace";

// This class describes every package. Paths start from the package's folder, and "//" from the workspace's root, so add
// what the packages share to their inputs, such as "//tsconfig.base.json".
class Package extends PackageTasks {
  @command("build")
  @desc("Run the build script")
  @needs("^build")
  @inputs(".", { gitignore: true })
  @outputs("dist", { clean: "all" })
  @cache()
  build() {
    return this.script("build");
  }

  @command("test")
  @desc("Run the test script")
  @needs("build")
  @inputs(".", { gitignore: true })
  @cache()
  test() {
    return this.script("test");
  }
}

// Give a package that differs a subclass: packages(Package, { "@acme/web": Web }).
@command("tasks", { subcommands: [packages(Package)], default: "test" })
export default class extends Tasks {}
