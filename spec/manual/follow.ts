import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { shell } from "../helpers/processes.js";
import { repository, write } from "../helpers/scratch.js";

/**
 * Does what a page says: saves each block that starts with a file's name, applies each diff, and runs each command.
 * Where the page shows a command's output, that must be all of it. Resolves to the folder that the reader ends up in.
 */
export async function follow(page, { cwd, env, skips = () => false }) {
  const text = readFileSync(join(repository, "docs", page), "utf8");
  for (const [, language, code] of text.matchAll(/^```(\w+)\n(.*?)^```/gms)) {
    const name = /^(?:\/\/|---) (\S+\.\w+)\n/.exec(code)?.[1];
    if (name) write(cwd, { [name]: language === "diff" ? patched(readFileSync(join(cwd, name), "utf8"), code) : code });
    for (const step of language === "console" && !skips(code) ? code.split(/^\$ /m).slice(1) : []) {
      const [line, ...shown] = step.trimEnd().split("\n");
      if (line.startsWith("cd ")) cwd = join(cwd, line.slice(3));
      else await expectOutput(line, shown.join("\n"), { cwd, env });
    }
  }
  return cwd;
}

async function expectOutput(line, shown, place) {
  const { exitCode, stdout } = await shell(`exec 2>&1; ${line}`, place);
  expect(exitCode !== 0, `${line}\n${stdout}`).toBe(shown.startsWith("error:"));
  if (shown) expect(stdout.trimEnd(), line).toBe(shown);
}

function patched(text, diff) {
  const hunks = diff.replace(/.*\n/, "").split("@@\n");
  return hunks.reduce((result, hunk) => {
    const [before, after] = [/^-(.*\n)/gm, /^\+(.*\n)/gm].map((side) =>
      [...hunk.matchAll(side)].map(([, line]) => line).join(""),
    );
    expect(result).toContain(before);
    return result.replace(before, () => after);
  }, text);
}
