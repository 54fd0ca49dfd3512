// One edit to the shared base can break every tool. This compares each with the description stored at its release.
import { readFile, writeFile } from "node:fs/promises";
import { Deploy } from "@acme/deploy";
import { Report } from "@acme/report";
import { Command, CommandError, command, desc, option, start } from "thrud";
import { breakingChanges, describe } from "thrud/docs";

@command("guard")
@desc("Fail if a tool would break its users' scripts")
class Guard extends Command {
  @option("--release") @desc("Store today's descriptions as the released ones") release = false;

  async run() {
    const broken: string[] = [];
    for (const tool of [Deploy, Report]) {
      const today = await describe(tool);
      const file = new URL(`packages/${today.name}/released.json`, import.meta.url);
      if (this.release) await writeFile(file, `${JSON.stringify(today, undefined, 2)}\n`);
      const released = JSON.parse(await readFile(file, "utf8"));
      broken.push(...breakingChanges(released, today).map((change) => change.message));
    }
    if (broken.length) throw new CommandError(["these changes would break scripts:", ...broken].join("\n  "));
    this.context.say("No breaking changes.");
  }
}

await start(Guard);
