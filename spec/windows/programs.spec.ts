import { readFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { executable } from "../helpers/processes.js";
import { repository } from "../helpers/scratch.js";
import { onDrive, WINDOWS, windowsProject } from "../helpers/wine.js";

describe.skipIf(!WINDOWS)("under Wine", () => {
  test("the README's first example does what the README shows", async () => {
    const readme = readFileSync(join(repository, "README.md"), "utf8");
    const block = (language) => readme.split(`\`\`\`${language}\n`)[1].split("```")[0];
    const { node } = windowsProject({ "app.js": transformSync(block("ts"), { loader: "ts", target: "es2022" }).code });
    const sessions = block("console").split("$ npx tsx app.ts ").slice(1);
    expect(sessions).toHaveLength(1);
    for (const [line, ...output] of sessions.map((session) => session.split("\n"))) {
      const { stdout, stderr } = await node(`app.js ${line}`);
      expect((stdout + stderr).trim()).toBe(output.join("\n").trim());
    }
  });

  test("config is found above the working folder, and in APPDATA", async () => {
    const { cwd, node } = windowsProject({
      "app.js": executable(`@command("app", { config: "app" }) class App {
        @option("--from <place>") from = "nowhere";
        run() { console.log(this.from); }
      }
      process.env.APPDATA = process.env.ROAMING;
      await start(App);`),
      "near/app.config.json": '\ufeff{\r\n  "from": "project"\r\n}\r\n',
      "near/a b/file": "",
      "roaming/app/config.json": '{ "from": "user" }',
    });
    const from = (folder) =>
      node([onDrive(`${cwd}/app.js`)], { cwd: join(cwd, folder), env: { ROAMING: onDrive(`${cwd}/roaming`) } });
    expect([(await from("near/a b")).stdout, (await from(".")).stdout]).toEqual(["project\n", "user\n"]);
  });
});
