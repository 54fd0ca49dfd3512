import { before, command } from "thrud";
import { shell, Tasks } from "thrud/tasks";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { words } from "../../helpers/commands.js";
import { baseEnv } from "../../helpers/processes.js";
import { tasks } from "../../helpers/runner.js";
import { cwd, running } from "../../helpers/shell.js";

test.each([
  [(sh) => sh`true | cat; echo on`, 0, "on\n"],
  [(sh) => sh`false\necho on`, 1, ""],
  [(sh) => sh`(exit 3) | cat; echo on`, 3, ""],
  [(sh) => sh`a=$(false; echo on); echo $a`, 1, ""],
  [(sh) => sh`false || echo ${"a b"}`, 0, "a b\n"],
  [(sh) => sh`: ${Array(9000).fill("long")}; false | cat; echo on`, 1, ""],
  [(sh) => sh({ strict: false })`false | cat; false; echo on`, 0, "on\n"],
])("strictly, %s exits %i", async (work, exitCode, stdout) => {
  expect(await running((sh) => work(sh({ strict: true })))).toMatchObject({ exitCode, stdout });
});

const show = (task, settings = {}) => task.sh(settings)`echo $A$B$C`;

@shell({ env: { A: "base", B: "-base" } })
class Base extends Tasks {
  @command("own") @shell({ env: { C: "-method" } }) own() {
    return show(this);
  }
}

@command("space")
class Space extends Tasks {
  @shell({ env: { C: "space" } }) run() {
    return show(this);
  }
  @command("other") other() {
    return show(this, { env: { A: "other" } });
  }
}

@command("app", { subcommands: [Space] })
@shell({ env: { B: "-class" } })
class App extends Base {
  @before hook() {
    return this.context.path[1] === "space" && show(this);
  }
  @command("plain") plain() {
    return show(this);
  }
  @shell({ env: { A: "override" } }) override own() {
    return super.own();
  }
  @command("call") @shell({ env: { A: "method" } }) call() {
    return show(this, { env: { A: "call", B: undefined } });
  }
  @command("nested") @shell({ env: { C: "-caller" } }) nested() {
    return this.execute("plain");
  }
}

test.each([
  ["plain", "base-class\n"],
  ["own", "override-class-method\n"],
  ["call", "call\n"],
  ["nested", "base-class\n"],
  ["space", "base-class\nspace\n"],
  ["space other", "base-class\nother\n"],
])("@shell gives %j its defaults", async (line, stdout) => {
  expect(await capture(App, words(line), { cwd, env: baseEnv })).toMatchObject({ exitCode: 0, stdout });
});

test.each([
  [{ strikt: true }, 'no setting "strikt"'],
  [{ strict: "yes" }, '"strict" is no boolean'],
  [undefined, "takes settings"],
  [{ strict: true }, "Wrong.helper: @shell is on a method that is no task"],
])("@shell(%j) on a helper is a mistake", async (settings, text) => {
  class Wrong extends Tasks {
    @shell(settings) helper() {
      return this.sh`true`;
    }
    run() {
      return this.helper();
    }
  }
  expect(await capture(Wrong, [])).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(text) });
});

test("@shell holds on a base from thrud 0.1, whose sh passes no defaults", async () => {
  const { thrud } = tasks(`import { shell } from "thrud/tasks";
    class Old extends Command {
      sh(template) {
        const invocation = this.context[Symbol.for("thrud.invocation")];
        return invocation.host[Symbol.for("thrud.tasks")].sh(invocation, template, [], {});
      }
    }
    @shell({ strict: true }) export default class extends Old { @command("go") go() { return this.sh\`(exit 3) | cat\`; } }`);
  expect((await thrud("go")).exitCode).toBe(3);
});
