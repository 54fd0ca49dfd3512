import { expect, test } from "vitest";
import { parseDepfile } from "../../../../src/runner/engine/files/depfile.js";

const { raw } = String;

test.each([
  ["one rule", "a.o: a.c a.h\n", ["a.c", "a.h"]],
  ["no final newline", "a.o: a.c", ["a.c"]],
  ["an empty file", "", []],
  ["a rule without prerequisites", "a.o:\n", []],
  ["several targets", "a.o a.d: a.c\n", ["a.c"]],
  ["several rules that share a file", "a.o: a.c x.h\nb.o: b.c x.h\n", ["a.c", "x.h", "b.c"]],
  ["tabs and extra spaces", "  a.o  :\ta.c \t a.h  \n", ["a.c", "a.h"]],
  ["continued lines", "a.o: a.c \\\n a.h \\\n b.h\n", ["a.c", "a.h", "b.h"]],
  ["a continuation without spaces", "a.o: a.c\\\na.h\n", ["a.c", "a.h"]],
  ["a continuation before the colon", "a.o \\\n a.d: \\\n a.c\n", ["a.c"]],
  ["CRLF", "a.o: a.c \\\r\n a.h\r\n\r\na.h:\r\n", ["a.c", "a.h"]],
  ["a byte order mark", "\ufeff# made by cc\na.o: a.c\n", ["a.c"]],
  ["the phony rules of -MP", "a.o: a.c a.h\n\na.h:\n\nother.h:\n", ["a.c", "a.h"]],
  ["order-only prerequisites, which count like the others", "a.o: a.c | gen.h\n", ["a.c", "gen.h"]],
  ["comments", "# b.o: b.c\na.o: a.c # a.h\n", ["a.c"]],
])("a depfile may have %s", (_, text, prerequisites) => {
  expect(parseDepfile(text)).toEqual(prerequisites);
});

test.each([
  [raw`my\ file.h`, ["my file.h"]],
  ["my\\\tfile.h", ["my\tfile.h"]],
  [raw`a\\\ b.h`, [raw`a\ b.h`]],
  [raw`a\\ b.h`, ["a\\", "b.h"]],
  [raw`a\#b.h`, ["a#b.h"]],
  [raw`a\\#b.h`, [raw`a\#b.h`]],
  [raw`a\:b.h`, ["a:b.h"]],
  ["a:b.h", ["a:b.h"]],
  ["a$$b.h", ["a$b.h"]],
  ["a$b.h", ["a$b.h"]],
  ["a|b.h", ["a|b.h"]],
  [raw`C:\src\a.h`, [raw`C:\src\a.h`]],
  [raw`\\server\share\a.h`, [raw`\\server\share\a.h`]],
  ["größe/文.h", ["größe/文.h"]],
])("the prerequisite %s names %j", (written, files) => {
  expect(parseDepfile(`a.o: ${written}\n`)).toEqual(files);
});

test.each([raw`C:\out\a.o`, raw`my\ file.o`, raw`a\: b.o`])("the target %s is read as one name", (target) => {
  expect(parseDepfile(`${target}: a.c\n`)).toEqual(["a.c"]);
});

test.each([
  ["plain words", "a.c a.h\n"],
  ["an assignment", "CC = gcc\n"],
  ["a recipe", "a.o: a.c\n\tcc -c a.c\n"],
  ["a list that lost its backslash", "a.o: a.c\n a.h\n"],
  ["a Windows path", raw`C:\src\a.c`],
  ["words whose colon is in a comment", "a.o # : a.c\n"],
])("a line that holds %s is not a rule", (_, text) => {
  expect(parseDepfile(text)).toBeUndefined();
});
