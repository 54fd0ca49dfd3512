import type { Invocation } from "../../core/dispatch/invocation.js";
import { CommandError } from "../../core/errors/index.js";
import type { Authors } from "./authors.js";
import type { FileNode } from "./disk.js";
import { type Copy, copyFrom, pathsFrom } from "./folders.js";
import { type Insertion, insert } from "./insertions.js";
import type { GeneratorOptions, Stage } from "./stage.js";
import { EditError, Text } from "./text.js";

const CANNOT_REVOKE = "its generator has no --revoke";

/** The state of one call of `generate`, which all its `Files` objects share. */
export interface GeneratorCall {
  readonly stage: Stage;
  readonly authors: Authors;
  readonly invocation: Invocation;
  readonly options: GeneratorOptions;
  /**
   * Whether the run is a `--revoke`. Edits are then staged only for files that the generator creates, to work out the
   * content that those files should still have.
   */
  readonly revoking: boolean;
  isOpen: boolean;
}

/** The changes that one generator makes to the stage. Paths are absolute, and have been checked. */
export class Staging {
  constructor(private readonly call: GeneratorCall) {}

  get stage(): Stage {
    if (this.call.isOpen) return this.call.stage;
    throw new TypeError("files was used after generate() had ended. Await all that generate() starts.");
  }

  create(file: string, { node, origins = [] }: Copy, keep = false, isMoved = false): void {
    const { stage } = this;
    const { options, revoking, authors, invocation } = this.call;
    const entry = stage.entry(file);
    if (node.kind === "folder" || authors.create(file, node, invocation, isMoved)) {
      Object.assign(stage.put(file, node), { creator: options, origins });
    } else entry.origins = [...(entry.origins ?? []), ...origins];
    entry.isOwnCopy ||= !isMoved && node.kind === "file" && origins.includes(file);
    entry.isKept ||= keep;
    if (revoking && !options.revoke) entry.note = CANNOT_REVOKE;
  }

  /** @param destinationOf Returns where a path at or below `source` goes. */
  move(source: string, destinationOf: (file: string, copy: Copy) => string): void {
    const { stage } = this;
    const { authors, revoking } = this.call;
    // A user's file is not moved back, so --revoke follows only what the generators have made.
    const moving = pathsFrom(stage, source).filter((file) => !revoking || stage.entries.get(file)?.creator);
    const moves = moving.map((file) => {
      const { isKept } = stage.entries.get(file) ?? {};
      return { file, copy: copyFrom(stage, file), isKept, isUsers: authors.isUsers(file) };
    });
    for (const file of revoking ? moving : [source]) stage.removeMoved(file);
    for (const file of moving) authors.forget(file);
    for (const { file, copy, isKept, isUsers } of moves) this.create(destinationOf(file, copy), copy, isKept, isUsers);
  }

  remove(file: string): void {
    if (this.shouldStageEdit(file, "remove")) this.stage.remove(file);
  }

  add(file: string, insertion: Insertion): void {
    const entry = this.stage.entry(file);
    this.edit(file, undefined, (text) => insert(text, insertion, entry.insertions));
    entry.isKept ||= insertion.keep;
    if (this.call.options.revoke || !this.call.revoking) entry.insertions.push(insertion);
  }

  /** Reads a file as text that the generator may use in any way. */
  read<Result>(file: string, use: (text: Text, node: FileNode) => Result): Result {
    const { stage } = this;
    for (const origin of stage.noteRead(file)) stage.textOrigins.add(origin);
    this.call.authors.read(file, this.call.invocation);
    return this.withText(file, "read", use);
  }

  /**
   * Stages an edit of a text file.
   *
   * @param irreversibleEdit The name of the `Files` method, if `--revoke` cannot undo it.
   * @param change May return a note for the user.
   */
  edit(file: string, irreversibleEdit: string | undefined, change: (text: Text) => string | undefined): void {
    if (!this.shouldStageEdit(file, irreversibleEdit)) return;
    this.withText(file, "edit", (text, node) => {
      const note = change(text);
      const entry = this.stage.put(file, { ...node, bytes: text.toBytes() });
      this.call.authors.edit(file, this.call.invocation);
      if (note && !this.call.revoking && !entry.note?.includes(note)) {
        entry.note = entry.note ? `${entry.note}; ${note}` : note;
      }
    });
  }

  shouldStageEdit(file: string, irreversibleEdit: string | undefined): boolean {
    const { options, revoking } = this.call;
    const entry = this.stage.entry(file);
    entry.irreversibleEdit ??= irreversibleEdit;
    if (!revoking || entry.creator) return true;
    if (!options.revoke) entry.note = CANNOT_REVOKE;
    return false;
  }

  fileAt(file: string, verb: string): FileNode {
    const node = this.stage.get(file);
    if (node?.kind === "file") return node;
    throw new CommandError(
      `cannot ${verb} ${this.stage.show(file)}: ${node ? "it is a folder" : "there is no such file"}`,
    );
  }

  private withText<Result>(file: string, verb: string, use: (text: Text, node: FileNode) => Result): Result {
    const node = this.fileAt(file, verb);
    try {
      return use(new Text(node.bytes), node);
    } catch (error) {
      throw error instanceof EditError
        ? new CommandError(`cannot ${verb} ${this.stage.show(file)}: ${error.message}`)
        : error;
    }
  }
}
