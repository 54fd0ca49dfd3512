import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";

const says = (text) => `export const said = "${text}";`;
const manifest = (more) => JSON.stringify({ type: "module", ...more });
const FILES = {
  "package.json": manifest({ imports: { "#kit": "./store/v1/old.js" } }),
  "store/v1/package.json": manifest({ exports: "./old.js" }),
  "store/v1/old.js": says("old"),
  "store/v1/new.js": says("new"),
  "store/v2/old.js": says("new"),
  "lib/kit.js": says("old"),
  "lib/use.ts": 'export * from "kit";',
};
// As under pnpm, where two installs of a package share their files.
const LINKS = "ln store/v1/package.json store/v2; ln -s ../store/v1 node_modules/kit; ln -s store/v1 current";

test.concurrent.each([
  ["kit", "ln -sfn ../store/v2 node_modules/kit"],
  ["kit", "sed -i s/old/new/ store/v1/package.json"],
  ["#kit", "sed -i s/old/new/ package.json"],
  ["./current/old.js", "ln -sfn store/v2 current"],
  ["./lib/kit", "cp store/v1/new.js lib/kit.ts"],
  ["./lib/use.js", "mkdir lib/node_modules; ln -s ../../store/v2 lib/node_modules/kit"],
])("the import of %j follows: %s", async (name, change) => {
  const { said, edit } = builder(
    '@command("go") go() { console.log(said); }',
    FILES,
    `import { said } from "${name}";`,
  );
  await edit(LINKS);
  expect(await said("go")).toEqual(["old"]);
  await edit(change);
  expect(await said("go")).toEqual(["new"]);
});
