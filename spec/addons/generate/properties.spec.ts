import fc from "fast-check";
import { expect, test } from "vitest";
import { generator, treeOf } from "./support.js";

const FILES = ["a", "b", "c", "d/a", "d/b", "e/a"];
const file = fc.constantFrom(...FILES);
const fileOrFolder = fc.oneof(file, file, fc.constantFrom("d", "e", "f"));

const { steps } = fc.letrec((tie) => ({
  steps: fc.array(
    fc.oneof(
      { maxDepth: 2 },
      fc.record({
        kind: fc.constantFrom("create", "append", "extend", "copy", "copyAndRemove", "rewriteAndRemove"),
        from: file,
        to: file,
        keep: fc.boolean(),
        text: fc.constantFrom("x\n", "y\n"),
      }),
      fc.record({ kind: fc.constantFrom("move", "move", "folder"), from: fileOrFolder, to: fileOrFolder }),
      fc.record({ kind: fc.constant("invoke"), steps: tie("steps") }),
    ),
    { minLength: 1, maxLength: 4 },
  ),
}));

const overlaps = (paths, path) =>
  [...paths].some((other) => `${other}/`.startsWith(`${path}/`) || path.startsWith(`${other}/`));

/**
 * Runs random steps, except those that would ask for a user's text to be dropped: removing a path that no longer holds
 * the user's file, and replacing the generator's own copy of a file that it has removed.
 */
function bodyOf(all, written = new Set(), onlyCopies = new Set()) {
  return async (files, { context }) => {
    for (const { kind, from, to, keep, text, steps: inner } of all) {
      if (kind === "invoke") await context.invoke(generator(bodyOf(inner, written, onlyCopies)).Generator);
      else if (kind === "append") files.exists(to) && files.append(to, text, { keep });
      else if (overlaps(onlyCopies, to) || (kind !== "create" && !files.exists(from))) continue;
      else if (kind.endsWith("Remove")) {
        if (from === to || overlaps(written, from)) continue;
        if (kind === "copyAndRemove") files.copy(from, to);
        else files.create(to, `${text}${files.read(from)}`);
        files.remove(from);
      } else if (kind === "create") files.create(to, text, { keep });
      else if (kind === "copy") files.copy(from, to, { keep });
      else if (kind === "extend") files.create(from, files.read(from) + text);
      else files[kind](from, to);
      if (kind === "invoke" || kind === "append") continue;
      const path = kind === "extend" ? from : to;
      written.add(path);
      if (/Remove|extend/.test(kind) || (kind === "move" && overlaps(onlyCopies, from))) onlyCopies.add(path);
    }
  };
}

test("without --force, no run loses a user's text, and a failed or dry run changes nothing", async () => {
  const flags = fc.subarray(["--skip", "--dry-run", "--revoke"]).map((chosen) => chosen.join(" "));
  const runs = fc.array(fc.oneof(fc.constantFrom("", "--skip", "--revoke"), flags), { minLength: 1, maxLength: 3 });
  let changed = 0;
  const property = fc.asyncProperty(
    fc.subarray(FILES, { minLength: 1 }),
    steps,
    runs,
    async (own, all, commandLines) => {
      const texts = Object.fromEntries(own.map((name) => [name, `<${name}>\n`]));
      const { run, cwd } = generator((files, self) => bodyOf(all)(files, self), texts);
      for (const line of commandLines) {
        const before = treeOf(cwd);
        const { tree, exitCode, stderr } = await run(line);
        expect(stderr).not.toMatch(/TypeError|\n\s+at /);
        if (exitCode || line.includes("--dry-run")) expect(tree).toEqual(before);
        for (const text of Object.values(texts)) expect(Object.values(tree).join("")).toContain(text);
        if (JSON.stringify(tree) !== JSON.stringify(before)) changed++;
      }
    },
  );
  const numRuns = Number(process.env.RUNS ?? 400);
  await fc.assert(property, { seed: 22, numRuns });
  expect(changed).toBeGreaterThan(numRuns / 8);
});
