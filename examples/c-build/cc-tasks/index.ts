import { readdirSync } from "node:fs";
import { command, desc, option } from "thrud";
import { type Build, file, needs, rule, Tasks } from "thrud/tasks";

const objects = () =>
  readdirSync("src")
    .filter((name) => name.endsWith(".c"))
    .map((name) => `build/${name.slice(0, -2)}.o`);

/** The tasks of any C program whose sources are in src/. */
export abstract class CcTasks extends Tasks {
  @option("--cc <program>", { env: "CC" }) @desc("The compiler") cc = "cc";

  // The compiler lists the headers that it read.
  @rule("build/%.o", "src/%.c", { depfile: "build/%.d" })
  async compile({ target, sources }: Build) {
    await this.sh`${this.cc} -Wall -MMD -c ${sources} -o ${target}`;
  }

  @file("build/program", objects())
  async link({ target, sources }: Build) {
    await this.sh`${this.cc} ${sources} -o ${target}`;
  }

  @command("build")
  @desc("Compile and link")
  @needs("build/program")
  build() {}

  @command("test")
  @desc("Run the program once")
  @needs("build")
  async test() {
    await this.sh`build/program`;
  }
}
