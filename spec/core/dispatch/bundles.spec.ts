import { Command, onError, option, resume, UsageError } from "thrud";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { words } from "../../helpers/commands.js";

const resuming = (text) =>
  class extends Command {
    @option("-n") dry = false;
    @option("-f, --force") force = false;
    @option("-o, --out <file>") out;
    @onError(UsageError) mend() {
      return resume(text);
    }
    run() {
      this.context.say([this.dry && "dry", this.force && "force", this.out].filter(Boolean).join(" "));
    }
  };

test.each([
  ["-nx", undefined, "dry"],
  ["-xn", undefined, "dry"],
  ["-xxnyf", undefined, "dry force"],
  ["-nxo a", undefined, "dry a"],
  ["-xo=a", undefined, "a"],
  ["-nx=f", undefined, "dry"],
  ["-nI/fof", undefined, "dry"],
  ["-no", undefined, "dry"],
  ["-no", "a", "dry a"],
  ["-nx", "-f", "dry force"],
  ["-xny", "-f", "dry force"],
  ["-nxa", "-o", "dry a"],
  ["-xn", "--force", "dry force"],
  ["-nx a", "--out", "dry a"],
  ["-nx=a", "--out", "dry a"],
])("in %s, resume(%j) keeps the other letters", async (line, text, said) => {
  expect(await capture(resuming(text), words(line))).toMatchObject({ exitCode: 0, stdout: `${said}\n` });
});

test.each([
  ["-xoa", undefined],
  ["-Dconf=1", undefined],
  ["-nx", "-y"],
  ["-nx", "--nope"],
])("in %s, resume(%j) leaves the error standing", async (line, text) => {
  const { exitCode, error } = await capture(resuming(text), words(line));
  expect([exitCode, error.code]).toEqual([2, "unknown-option"]);
});
