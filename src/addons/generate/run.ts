import type { Context } from "../../core/dispatch/context.js";
import { invocationOf } from "../../core/dispatch/invocation-of.js";
import { path } from "../../support/system/node.js";
import { messageOf, printable, printableLines } from "../../support/text/escape.js";
import { masker } from "../../support/text/mask.js";
import { status } from "../terminal/status.js";
import { Batch, type Generator } from "./batch.js";
import { changesOf, type FileChange } from "./changes.js";
import { canAsk, conflictError, resolveByOptions } from "./conflicts.js";
import { DiskSnapshot } from "./disk.js";
import { reverseOf } from "./revoke.js";
import { keepSources } from "./sources.js";
import { Stage } from "./stage.js";
import type { FileResult } from "./types.js";
import { writeAll } from "./write.js";

const COLOURS = {
  create: "green",
  update: "green",
  identical: "blue",
  force: "yellow",
  skip: "yellow",
  remove: "red",
  conflict: "red",
} as const;

/**
 * Stages and writes a generator's files, or adds them to the batch of a calling generator.
 *
 * @param root The folder that the generator may write in. The default is the working folder.
 */
export async function runGenerator(generator: Generator, root?: string): Promise<FileResult[]> {
  const outer = Batch.above(invocationOf(generator.context));
  if (outer?.isOpen && canJoin(generator, outer)) return outer.join(generator).then(() => []);

  const dryRun = generator.dryRun || outer?.outermost.dryRun === true;
  const { cwd } = generator.context;
  const batch = new Batch(new Stage(root ?? cwd, new DiskSnapshot(), root && path.relative(cwd, root)), generator);
  const failures: unknown[] = [];
  let results: FileResult[] = [];
  try {
    await batch.fill();
    results = await applyStage(generator, generator.revoke ? reverseOf(batch.stage) : batch.stage, dryRun);
  } catch (error) {
    failures.push(error);
  }
  generator.written = dryRun ? [] : writtenIn(results);
  failures.push(...(await batch.close(generator.written)));
  if (!failures.length) return results;
  const mask = masker(invocationOf(generator.context).secrets());
  for (const error of failures.slice(1)) generator.context.warn(`error: ${printableLines(mask(messageOf(error)))}`);
  throw failures[0];
}

/** An invoked generator runs separately if it has `--revoke` or `--dry-run` and the outermost generator does not. */
function canJoin({ dryRun, revoke }: Generator, { outermost }: Batch): boolean {
  return (!dryRun || outermost.dryRun) && (!revoke || outermost.revoke);
}

async function applyStage(generator: Generator, stage: Stage, dryRun: boolean): Promise<FileResult[]> {
  const { context } = generator;
  const changes = changesOf(stage, generator);
  const contested = changes.filter(({ status }) => status === "conflict");
  const conflicts = resolveByOptions(changes, generator);
  if (conflicts.length) {
    if (dryRun) await show(changes, context);
    if (dryRun || !canAsk(context)) throw conflictError(conflicts, context);
    await (await import("./prompt.js")).resolveByAsking(conflicts, context);
  }
  keepSources(
    changes,
    contested.filter(({ status }) => status === "skip"),
    stage,
  );
  // Reading `context.signal` makes thrud listen for signals, so a signal cannot end the process halfway through
  // writing.
  context.signal.throwIfAborted();
  if (!dryRun) writeAll(changes);
  await show(changes, context);
  return changes
    .filter(({ isShown }) => isShown)
    .map(({ name, status, note }) => ({ path: name, status: status as FileResult["status"], ...(note && { note }) }));
}

async function show(changes: readonly FileChange[], context: Context): Promise<void> {
  for (const { name, status: verb, note, isShown } of changes) {
    if (isShown) await status(context, verb, printable(name) + (note ? ` (${note})` : ""), COLOURS[verb]);
  }
}

function writtenIn(results: readonly FileResult[]): string[] {
  return results.filter(({ status }) => /create|update|force/.test(status)).map(({ path }) => path);
}
