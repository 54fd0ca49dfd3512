import { expect, test } from "vitest";
import { builder } from "../../../helpers/builds.js";

test.concurrent.each([
  ['@inputs("package-lock.json")', "package-lock.json", "node_modules/.package-lock.json"],
  ['@inputs(".", "!node_modules")', "pnpm-lock.yaml", "node_modules/.pnpm/lock.yaml"],
  ['@inputs("*/*.lock")', "web/yarn.lock", "web/node_modules/.yarn-integrity"],
  ['@inputs("yarn.lock")', "yarn.lock", "node_modules/.yarn-state.yml"],
  ['@needs("yarn.lock")', "yarn.lock", ".pnp.cjs"],
])("%s with %s reads %s", async (declaration, lockFile, note) => {
  const { thrud, said, edit } = builder(`@file("out") ${declaration} out() { made("out"); }`, { [lockFile]: "" });
  expect((await thrud("out")).stderr).toBe("");
  await edit(`mkdir -p $(dirname ${note}); echo 1 > ${note}`);
  expect(await said("out")).toEqual(["out"]);
  await edit(`touch -d tomorrow ${note}`);
  expect(await said("out")).toEqual([]);
  await edit(`echo 2 > ${note}`);
  expect(await said("out")).toEqual(["out"]);
});

test.concurrent.each([
  '@inputs("package-lock.json") @outputs("node_modules")',
  '@inputs("package-lock.json") @outputs("node_modules", "package-lock.json")',
  '@file("node_modules", "package-lock.json")',
])("an install with %s runs once", async (declaration) => {
  const { said, edit } = builder(
    `@command("install") ${declaration} install() { made("node_modules/.package-lock.json"); }`,
    {
      "package-lock.json": "",
    },
  );
  await edit("touch -d yesterday node_modules");
  expect([await said("install"), await said("install")]).toEqual([["node_modules/.package-lock.json"], []]);
});
