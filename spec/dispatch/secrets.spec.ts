import { CommandError, option } from "thrud";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";

/** Runs a command with one secret option, whose body throws what `fail` makes of its value. */
function failing(fail, argv, settings = {}, flags = "--key <text>") {
  class App {
    @option(flags, { secret: true, ...settings }) key;
    run() {
      throw fail(this.key);
    }
  }
  return capture(App, argv);
}

function withCycle(text) {
  const login = { password: text.slice(2) };
  return Object.assign(login, { self: login });
}

const withGetter = (text) => ({
  password: text.slice(2),
  get client() {
    throw new Error("not connected");
  },
});

test.each([
  ["an item of a list", { split: "," }, "first,second", (list) => list[1], "--key <text...>"],
  ["a converted item of a list", { type: "integer", split: "," }, "1,007531", (list) => list[1], "--key <n...>"],
  ["the value of a pair", { type: "pairs" }, "auth=hunter2", (pairs) => pairs.auth],
  ["a number", { type: "number" }, "7.531e3", String],
  ["a bigint", { type: "bigint" }, "+7531", String],
  ["a URL", { type: "url" }, "HTTPS://Example.com:443/a b", String],
  ["a date", { type: "date" }, "1990-01-31T09:30+02", (date) => date.toISOString()],
  ["a field of an object", { type: JSON.parse }, '{"db":{"password":"hunter2"}}', ({ db }) => db.password],
  ["a field of an object that holds itself", { type: withCycle }, "u:hunter2", (login) => login.password],
  ["a field beside a getter", { type: withGetter }, "u:hunter2", (login) => login.password],
])("%s is masked", async (_name, settings, text, pick, flags) => {
  const { stderr } = await failing((key) => new CommandError(`no ${pick(key)}!`), ["--key", text], settings, flags);
  expect(stderr).toBe("error: no ********!\n");
});
