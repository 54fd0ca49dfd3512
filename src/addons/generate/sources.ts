// A file that is copied and then removed must not lose its only copy.

import { CommandError } from "../../core/errors/index.js";
import { path } from "../../support/system/node.js";
import { echoPath } from "../../support/text/escape.js";
import type { FileChange } from "./changes.js";
import { identityOf } from "./disk.js";
import type { Stage } from "./stage.js";

/**
 * Cancels the removal of each file whose copy was skipped or is the same file.
 *
 * @param declined The conflicts that were resolved by keeping the user's file.
 */
export function keepSources(changes: readonly FileChange[], declined: readonly FileChange[], stage: Stage): void {
  const byFile = new Map(changes.map((change) => [change.file, change]));
  const keep = (file: string, note: string) => {
    const change = byFile.get(file);
    // The user has already decided about a conflict, and an edit removes nothing.
    if (!change?.before || change.status === "skip" || change.status === "force") return;
    if (change.after?.kind === change.before.kind) return;
    if (change.after) {
      throw new CommandError(`cannot replace ${echoPath(change.name)} with a ${change.after.kind}: ${note}`);
    }
    Object.assign(change, { status: "skip", note });
    keep(path.dirname(file), note);
  };

  for (const { file, name } of declined) {
    for (const origin of stage.entries.get(file)?.origins ?? []) keep(origin, `its copy ${name} was skipped`);
  }
  for (const origin of declined.length ? stage.textOrigins : []) keep(origin, "it was read, and a file was skipped");
  for (const { file, before, after } of changes) {
    const { origins = [], isOwnCopy } = stage.entries.get(file) ?? {};
    if (isOwnCopy && !after) keep(file, "its copy is the same file");
    for (const origin of before ? origins : []) {
      if (identityOf(stage.disk.get(origin)) === identityOf(before)) keep(origin, "its copy is the same file");
    }
  }
}
