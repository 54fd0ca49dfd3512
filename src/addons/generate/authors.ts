// The rule for when a generator may replace content that is already staged.

import type { Invocation } from "../../core/dispatch/invocation.js";
import { CommandError } from "../../core/errors/index.js";
import { haveSameContent, type Node } from "./disk.js";
import type { Stage } from "./stage.js";

/** Which generators have written or read one path's staged content. */
interface History {
  /** The content that the path was created with, before any edits. */
  readonly created?: Node;
  readonly authors: Set<Invocation>;
  /** The generators that have read the content since it last changed. */
  readonly readers: Set<Invocation>;
  /** Whether the content is a user's file that was moved here. */
  readonly isMoved?: boolean;
}

/** Keeps one generator from silently discarding what another has staged. */
export class Authors {
  private readonly histories = new Map<string, History>();

  constructor(private readonly stage: Stage) {}

  /**
   * Records that a generator creates a file. Returns false if another generator has created the same, in which case
   * there is nothing to do. Throws if content would be lost.
   */
  create(file: string, node: Node, author: Invocation, isMoved: boolean): boolean {
    const history = this.stage.get(file) && this.histories.get(file);
    if (history && !history.readers.has(author)) {
      const other = [...history.authors].find((earlier) => !isWithin(earlier, author));
      if ((other || history.isMoved) && history.created && haveSameContent(history.created, node)) {
        if (isMoved) this.histories.set(file, { ...history, isMoved });
        return false;
      }
      if (history.isMoved)
        throw this.refusal(file, "a file has been moved there", "Remove that file first, or edit it.");
      if (other) {
        const problem = `"${other.path.join(" ")}" has staged other content for it`;
        throw this.refusal(file, problem, "Edit the file instead, or create it only if it does not exist.");
      }
    }
    this.histories.set(file, { created: node, authors: new Set([author]), readers: new Set(), isMoved });
    return true;
  }

  edit(file: string, author: Invocation): void {
    const history = this.histories.get(file) ?? { authors: new Set(), readers: new Set() };
    history.authors.add(author);
    for (const reader of history.readers) if (reader !== author) history.readers.delete(reader);
    this.histories.set(file, history);
  }

  read(file: string, reader: Invocation): void {
    this.histories.get(file)?.readers.add(reader);
  }

  /** Whether a path holds a user's file: its own, or one that was moved there. */
  isUsers(file: string): boolean {
    return !this.stage.entries.get(file)?.creator || this.histories.get(file)?.isMoved === true;
  }

  forget(file: string): void {
    this.histories.delete(file);
  }

  private refusal(file: string, problem: string, remedy: string): CommandError {
    return new CommandError(`cannot create ${this.stage.show(file)}: ${problem}\n  ${remedy}`);
  }
}

/** Whether a generator is `ancestor` itself, or was invoked by it, directly or not. */
function isWithin(generator: Invocation | undefined, ancestor: Invocation): boolean {
  return generator !== undefined && (generator === ancestor || isWithin(generator.caller, ancestor));
}
