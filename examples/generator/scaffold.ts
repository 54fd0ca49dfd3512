import { after, argument, Command, command, desc, option, start } from "thrud";
import { FileGenerator, type Files } from "thrud/generate";

const templates = new URL("./templates/", import.meta.url);

function identifier(text: string): string {
  if (/^[a-z][a-zA-Z0-9]*$/.test(text)) return text;
  throw new Error("Expected a name such as userCard.");
}

abstract class Named extends FileGenerator {
  @argument("<name>", { type: identifier }) @desc("Its name in code") name!: string;
}

@command("component")
@desc("Add a component, with its styles")
class Component extends Named {
  @option("--prop <name...>", { type: identifier }) @desc("A property that it takes") props!: string[];

  generate(files: Files) {
    const components = files.inside("src/components");
    components.folder(new URL("component", templates), ".", this);
    components.append("index.js", `export * from "./${this.name}/${this.name}.js";\n`);
  }
}

@command("page")
@desc("Add a component, and a route to it")
class Page extends Named {
  async generate(files: Files) {
    await this.context.invoke(Component, { name: this.name, props: ["path"] });
    files.insert("src/routes.js", `  "/${this.name}": components.${this.name},\n`, { after: "const routes = {" });
  }

  @after hint() {
    if (this.written.length && !this.revoke) this.context.say(`See it with: node src/main.js /${this.name}`);
  }
}

@command("scaffold", { subcommands: [Component, Page], json: true })
class Scaffold extends Command {}

await start(Scaffold);
