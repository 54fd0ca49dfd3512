import { expect, test } from "vitest";
import { generator } from "./support.js";

const data = {
  name: "<b>&'$&<%= it.list %>",
  list: [1, 2],
  nothing: undefined,
  fail() {
    throw new Error("no way");
  },
};
const rendering = (template, more) =>
  generator((files) => files.template("t/a.eta", "out", data), { "t/a.eta": template, ...more }).run();

test.each([
  ["<%= it.name %>\n\n  x \\n ` ' \n", `${data.name}\n\n  x \\n \` ' \n`],
  ["<% for (const n of it.list) { -%>\n<%= n %>\n<% } -%>\n", "1\n2\n"],
  ["\ufeffa\r\n<%= 'b\\nc' %>\r\n", "\ufeffa\r\nb\r\nc\r\n"],
  ["<% if (false) %><%= 1 %><%= 0 %><%= false %>", "0false"],
  ["<%~ include('./parts/b', { n: 3 }) %>", "3 1,2"],
  ["<% output(capture(() => { %>a<% }).repeat(2)) %>", "aa"],
  ["<% layout('frame') %>a", "[a]"],
  ["", ""],
])("%j gives %j", async (template, out) => {
  const parts = {
    "t/frame.eta": "[<%= it.body %>]",
    "t/parts/b.eta": "<%= it.n %> <%~ include('c.txt') %>",
    "t/parts/c.txt": "<%= it.list %>",
  };
  expect((await rendering(template, parts)).tree.out).toBe(out);
});

test.each([
  ["a\n<%= it.nmae %>", "a.eta:2: the value is undefined, and not text"],
  ["a\r\n\r\n<%= it %>", "a.eta:3: the value is [object Object], and not text"],
  ["<%= it.fail %>", "a.eta:1: the value is a function, and not text"],
  ["\n<% [1].forEach(() => { %>\n<%= it.fail() %>\n<% }) %>", "a.eta:3: no way"],
  ["\n\n<%= name %>", "a.eta:3: name is not defined"],
  ["a\n<%= it.name", "a.eta:2: unclosed tag"],
  ["<%= 1 %>\n<%= it.name it %>\n<%= 2 %>", "a.eta:2: missing ) after argument list"],
  ["\n<% if (true) { %>\n", "a.eta:2: Unexpected token"],
  ["\n<%~ include('absent') %>", "a.eta:2: cannot read t/absent.eta: there is no such file"],
  ["<%~ include('bad') %>", "bad.eta:4: the value is undefined"],
])("%j fails with %j", async (template, message) => {
  const { exitCode, stderr, tree } = await rendering(template, { "t/bad.eta": "\n\n\n<%= it.nothing %>" });
  expect([exitCode, stderr, tree.out]).toEqual([1, expect.stringContaining(`/t/${message}`), undefined]);
});

test("the generator itself can be the data, getters and all", async () => {
  const { run, Generator } = generator((files, self) => files.folder("t", ".", self), {
    "t/[title].eta": "<%= it.title %> <%= it.force %>",
  });
  Object.defineProperty(Generator.prototype, "title", { get: () => "Web" });
  expect((await run()).tree.Web).toBe("Web false");
});
