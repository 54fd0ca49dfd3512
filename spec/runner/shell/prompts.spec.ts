import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";

const { edit } = builder(
  `async name() { console.log("<" + (await ask(this.context, "Name?", { wait: 1500, default: "none" })) + ">"); }
  @command("child") async child() { await this.name(); await this.sh\`cat\`; }
  @command("between") async between() { await this.sh\`read -r a; echo $a\`; await this.name(); await this.name(); }
  @command("own") async own() { await this.name(); for await (const rest of process.stdin) console.log(String(rest)); }`,
  { answers: "é\nrest\nmore\n" },
  'import { ask } from "thrud/terminal";',
);

test.concurrent.each([
  ["cat answers | $THRUD child", "<é> rest more"],
  ["$THRUD child < answers", "<é> rest more"],
  ["cat answers | $THRUD between", "é <rest> <more>"],
  ["cat answers | $THRUD own", "<é> rest more"],
  ["$THRUD own < answers", "<é> rest more"],
  ["(printf w; sleep 1; printf 'eb\\r\\nrest') | $THRUD child", "<web> rest"],
  ["printf 'a\\nb' | $THRUD between", "a <b> <none>"],
])("a prompt takes only its line: %s", async (line, stdout) => {
  expect(await edit(`${line} | xargs`)).toBe(stdout);
});
