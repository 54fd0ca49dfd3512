import { test } from "vitest";
import { link, project } from "../helpers/scratch.js";
import { follow } from "./follow.js";

test("the class that was ported from Thor does what the page shows", async () => {
  const cwd = project();
  for (const name of ["tsx", ".bin"]) link(cwd, name);
  await follow("coming-from.md", { cwd });
});
