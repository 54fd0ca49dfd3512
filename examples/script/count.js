#!/usr/bin/env node
// A whole program in one file of plain JavaScript: no compiler, so no decorator syntax.
import { readFile } from "node:fs/promises";
import { text } from "node:stream/consumers";
import { argument, Command, CommandError, command, decorate, desc, option, start } from "thrud";

const UNITS = { lines: /\n/g, words: /\S+/g, characters: /./gsu };

class Count extends Command {
  async run() {
    let total = 0;
    for (const file of this.files) total += (await this.read(file)).match(UNITS[this.unit])?.length ?? 0;
    this.context.say(`${total} ${this.unit}`);
  }

  read(file) {
    if (file === "-") return text(this.context.stdin);
    return readFile(file, "utf8").catch((error) => {
      throw new CommandError(`cannot read ${file} (${error.code})`);
    });
  }
}

decorate(Count, [command("count"), desc("Count what is in files")], {
  files: [argument("[files...]", { type: "path", default: ["-"] }), desc("The files to read; - is stdin")],
  unit: [option("-u, --unit <unit>", { choices: Object.keys(UNITS), default: "words" }), desc("What to count")],
});

await start(Count);
