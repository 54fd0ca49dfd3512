import { command, desc } from "thrud";
import { inputs, needs, outputs, Tasks } from "thrud/tasks";

@command("acme", { default: "build" })
export default class extends Tasks {
  @command("build") @desc("Compile the packages that have changed") @needs("cli") build() {}

  @command("base")
  @inputs("packages/base", "tsconfig.base.json")
  @outputs("packages/base/dist", { clean: "all" })
  async base() {
    await this.sh`tsc -p packages/base`;
  }

  // What a prerequisite makes counts as an input, so these run again when the base's dist/ differs.
  @command("deploy")
  @needs("base")
  @inputs("packages/deploy", "tsconfig.base.json")
  @outputs("packages/deploy/dist", { clean: "all" })
  async deploy() {
    await this.sh`tsc -p packages/deploy`;
  }

  @command("report")
  @needs("base")
  @inputs("packages/report", "tsconfig.base.json")
  @outputs("packages/report/dist", { clean: "all" })
  async report() {
    await this.sh`tsc -p packages/report`;
  }

  @command("plugin-status")
  @needs("base")
  @inputs("packages/plugin-status", "tsconfig.base.json")
  @outputs("packages/plugin-status/dist", { clean: "all" })
  async pluginStatus() {
    await this.sh`tsc -p packages/plugin-status`;
  }

  @command("cli")
  @needs("base", "deploy", "report", "plugin-status")
  @inputs("packages/cli", "tsconfig.base.json")
  @outputs("packages/cli/dist", { clean: "all" })
  async cli() {
    await this.sh`tsc -p packages/cli`;
  }
}
