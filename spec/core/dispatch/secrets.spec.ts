import { inspect } from "node:util";
import { CommandError, command, option, UsageError } from "thrud";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { running } from "../../helpers/shell.js";

/** Runs a command with one secret option, whose body throws what `fail` makes of its value. */
function failing(fail, argv, settings = {}, flags = "--key <text>") {
  @command("app", { json: true })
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
  ["a bigint", { type: "bigint" }, "007531", String],
  ["a URL", { type: "url" }, "HTTPS://Example.com:443/a b", String],
  ["a date", { type: "date" }, "1990-01-31T09:30+02", (date) => date.toISOString()],
  ["a field of an object", { type: JSON.parse }, '{"db":{"password":"hunter2"}}', ({ db }) => db.password],
  ["a field of an object that holds itself", { type: withCycle }, "u:hunter2", (login) => login.password],
  ["a field beside a getter", { type: withGetter }, "u:hunter2", (login) => login.password],
])("%s is masked", async (_name, settings, text, pick, flags) => {
  const { stderr } = await failing((key) => new CommandError(`no ${pick(key)}!`), ["--key", text], settings, flags);
  expect(stderr).toBe("error: no ********!\n");
});

const userinfo = (password) => Object.assign(new URL("https://me@example.com"), { password }).password;
const inJson = (text) => JSON.stringify(text).slice(1, -1);
const inspected = (text) => inspect(text, { breakLength: 20 }).slice(1, -1);

const SPELLINGS = {
  JSON: inJson,
  "JSON in ASCII": (text) =>
    inJson(text).replace(/[^ -~]/g, (one) => `\\u${one.charCodeAt(0).toString(16).padStart(4, "0")}`),
  "util.inspect": inspected,
  "a shell's quotes": (text) => text.replaceAll("'", "'\\''"),
  encodeURIComponent,
  encodeURI,
  "a URL with lower-case escapes": (text) => encodeURIComponent(text).replace(/%../g, (one) => one.toLowerCase()),
  URLSearchParams: (text) => String(new URLSearchParams({ t: text })).slice(2),
  "a URL's userinfo": userinfo,
  "JSON in util.inspect": (text) => inspected(inJson(text)),
  "JSON in a URL": (text) => encodeURIComponent(inJson(text)),
  "a URL in a URL": (text) => encodeURIComponent(encodeURIComponent(text)),
  "a URL in JSON in util.inspect": (text) => inspected(inJson(userinfo(text))),
  "indented lines": (text) => text.replaceAll("\n", "\n    "),
};
const AWKWARD = [
  'ab/cd+ef"gh==',
  'it\'s "all" `three` quotes',
  "back\\new\\\\slash\\x41",
  "100%41 + 5% @:#?",
  "pä€😀\u2028\x1b\x7f\tword",
  'first line of a key\r\nit\'s\n  the "middle"\nab\nlast line',
];

test.each(Object.entries(SPELLINGS))("a secret is masked in %s", async (_name, spell) => {
  for (const secret of AWKWARD) {
    const fail = (key) => new UsageError(`no <${spell(key)}>`, { word: spell(key) });
    const { stdout, stderr } = await failing(fail, ["--json", "--key", secret]);
    expect(stderr.split("\n")[0], secret).toBe("error: no <********>");
    expect(JSON.parse(stdout).error, secret).toMatchObject({ message: "no <********>", word: "********" });
  }
});

const KEY = "first line of a made-up key, which is long enough to be split\nMIDDLEaaaabbbbccccdddd\nlast line";
const ADDRESS = "https://me:hunter%2F2@example.com/hooks/T0123?sig=s3cret#frag1";

test.each([
  ["lines in a field", KEY, (key) => ({ request: { key } }), "key: '********'"],
  ["one line", KEY, (key) => ({ line: key.split("\n")[1] }), "line: '********'"],
  ["a trimmed value", " hunter2\n", (key) => ({ key: key.trim() }), "key: '********'"],
  ["a field that is cut", "k3y".repeat(4000), (key) => ({ key }), "key: '********'... 2000 more characters"],
  ["the end of a cut field", "hunter2-and-more", (key) => ({ key: "x".repeat(9994) + key }), "x********'... 10 more"],
  ["a URL's password", ADDRESS, () => ({ password: "hunter/2" }), "password: '********'"],
  ["a URL's user", "https://t0ken@example.com", () => ({ user: "t0ken" }), "user: '********'"],
  ["a URL's host, which stays", ADDRESS, () => ({ host: "example.com" }), "host: 'example.com'"],
  ["a start that is not cut, which stays", "hunter2", () => ({ word: "hunted" }), "word: 'hunted'"],
  ["a short value, which stays", "a/b", (key) => ({ key }), "key: 'a/b'"],
])("an error's fields: %s", async (_name, secret, fields, text) => {
  const { stderr } = await failing((key) => Object.assign(new Error("refused"), fields(key)), ["--key", secret]);
  expect(stderr).toContain(text);
});

test("no part of a URL but its user and host is left where util.inspect lists them", async () => {
  const { stderr } = await failing((url) => new CommandError(inspect(url)), ["--key", ADDRESS], { type: "url" });
  expect(stderr).toContain("host: 'example.com'");
  expect(stderr).not.toMatch(/hunter|T0123|s3cret|frag1/);
});

test.each([
  ["long", "0123456789".repeat(20), "", "********..."],
  ["cut after a few characters", "hunter2-and-more", "x".repeat(75), `${"x".repeat(75)}********...`],
  ["unprintable", "back\\\x1b[0m\u2028slash", "", "********"],
])("a secret that is %s is masked where thrud echoes it for another option", async (_name, secret, lead, shown) => {
  class App {
    @option("--key <text>", { secret: true }) key;
    @option("--n <n>", { type: "integer" }) n;
    run() {}
  }
  const { stderr } = await capture(App, ["--key", secret, "--n", lead + secret]);
  expect(stderr.split("\n")[0]).toBe(`error: invalid value "${shown}" for "--n"`);
});

test("secrets that overlap or lie inside each other leave nothing between their masks", async () => {
  const fail = () => new CommandError("abcdefgh, xxbcdeyy, xxbcde!");
  const { stderr } = await failing(fail, ["--key=abcde,defgh,bcde,xxbcdeyy"], { split: "," }, "--key <text...>");
  expect(stderr).toBe("error: ********, ********, xx********!\n");
});

test("sh masks the spellings and lines of a secret in its echo and in its error", async () => {
  const { stderr } = await running(
    (sh, { token }) =>
      sh({ capture: true })`echo ${encodeURIComponent(token)} ${JSON.stringify(token)} ${token.split("\n")} >&2; false`,
    ["--token", "first/line\nsecond line"],
  );
  expect(stderr).toContain(`$ echo '********' '"********"' '********' '********' >&2; false\n`);
  expect(stderr).not.toMatch(/first|second/);
});

test.each([
  ["many secrets", Array.from({ length: 20_000 }, (_, index) => `key-${index}!`), "key-19999! ".repeat(50_000)],
  ["a secret that nearly matches everywhere", [`${"a".repeat(100_000)}b`], `${"a".repeat(1_000_000)}b`],
])("masking takes linear time with %s", async (_name, secrets, message) => {
  const fail = () => new CommandError(message);
  const { stderr } = await failing(fail, [`--key=${secrets}`], { split: "," }, "--key <text...>");
  expect(stderr.trimEnd().slice(-8)).toBe("********");
});
