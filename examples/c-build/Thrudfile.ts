import { CcTasks } from "cc-tasks";
import { command, desc } from "thrud";
import { needs } from "thrud/tasks";

@command("greeter", { default: "build" })
export default class extends CcTasks {
  @command("lint")
  @desc("Check the sources strictly")
  async lint() {
    await this.sh`${this.cc} -fsyntax-only -Wextra -Werror src/*.c`;
  }

  // Adds a prerequisite to the library's task.
  @needs("lint")
  override build() {}

  // Wraps the library's task.
  override async test() {
    await super.test();
    this.context.say("The program ran.");
  }
}
