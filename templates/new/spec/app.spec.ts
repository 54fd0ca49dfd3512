import assert from "node:assert/strict";
import { test } from "node:test";
import { capture, verify } from "thrud/testing";
import { App } from "../src/app.js";

test("every command is well defined", () => verify(App));

test("greet says hello", async () => {
  const { exitCode, stdout } = await capture(App, ["greet", "world", "--loud"]);
  assert.deepEqual([exitCode, stdout], [0, "HELLO, WORLD!\n"]);
});
