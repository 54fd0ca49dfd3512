import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";

test.concurrent("a pattern among the names of env counts for each variable that fits", async () => {
  const { said } = builder(`@command("build") @inputs({ env: ["VITE_*", "a.b*"] }) build() { console.log("build"); }`);
  const runs = async (env) => (await said("build", { env })).length > 0;
  expect(await runs({})).toBe(true);
  expect(await runs({ NOT_VITE_API: "a", aXb: "a" })).toBe(false);
  expect(await runs({ VITE_API: "staging" })).toBe(true);
  expect(await runs({ VITE_API: "prod" })).toBe(true);
  expect(await runs({ VITE_API: "prod", VITE_KEY: "" })).toBe(true);
  expect(await runs({ VITE_KEY: "", VITE_API: "prod" })).toBe(false);
  expect(await runs({})).toBe(true);
});

const caller = (name, callee) =>
  `@command("${name}") @inputs("notes") async ${name}() { console.log("${name}"); await this.invoke("${callee}"); }`;
const BUILD = `@command("build") @inputs({ env: ["MODE"] }) build() {}`;

test.concurrent.each([
  ["declares", BUILD],
  ["declares by a pattern", `@command("build") @inputs({ env: ["MO*"] }) build() {}`],
  ["takes an option from", `@command("build") @option("--mode <name>", { env: "MODE" }) build() {}`],
  ["needs through a prerequisite", `@command("build") @needs("b") build() {} ${BUILD.replaceAll("build", "b")}`],
])("a caller is stale when a variable changes that an invoked task %s", async (_, build) => {
  const { said } = builder(`${build}\n${caller("all", "build")}`, { notes: "" });
  expect(await said("all")).toEqual(["all"]);
  for (const env of [{ MODE: "dev" }, { MODE: "prod" }, {}]) {
    expect(await said("all", { env })).toEqual(["all"]);
    expect(await said("all", { env })).toEqual([]);
  }
});

test.concurrent("a skipped task hands on the variables of what it once invoked", async () => {
  const { said } = builder(`${BUILD} ${caller("mid", "build")} ${caller("all", "mid")}`, { notes: "" });
  await said("mid");
  expect(await said("all")).toEqual(["all"]);
  expect(await said("-n all", { env: { MODE: "prod" } })).toEqual([
    "would run all (the variable MODE that it used changed)",
  ]);
});

test.concurrent("a caller that sets the variable itself becomes fresh", async () => {
  const all = caller("all", "build").replace("await", 'process.env.MODE = "prod"; await');
  const { said } = builder(`${BUILD} ${all}`, { notes: "" });
  for (const _ of [1, 2]) await said("all");
  expect(await said("all")).toEqual([]);
});

test.concurrent("a caller is stale when a config file comes to set an option of an invoked task", async () => {
  const { said, edit } = builder(
    `@command("build") @option("--mode <name>") build({ mode }) { console.log(mode); } ${caller("all", "build")}`,
    { notes: "" },
    '@command({ config: "app" })',
  );
  await said("all");
  for (const mode of ["dev", "prod"]) {
    await edit(`echo '{ "build": { "mode": "${mode}" } }' > app.config.json`);
    expect(await said("all")).toEqual(["all", mode]);
    expect(await said("all")).toEqual([]);
  }
});
