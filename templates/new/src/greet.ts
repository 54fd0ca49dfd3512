import { argument, command, desc, option } from "thrud";
import { Base } from "./base.js";

@command("greet")
@desc("Say hello")
export class Greet extends Base {
  @argument("<name>") @desc("Who to greet") name!: string;
  @option("--loud") @desc("Use capitals") loud = false;

  run() {
    this.debug(`Greeting ${this.name}`);
    const greeting = `Hello, ${this.name}!`;
    this.context.say(this.loud ? greeting.toUpperCase() : greeting);
  }
}
