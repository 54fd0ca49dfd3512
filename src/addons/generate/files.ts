import { CommandError } from "../../core/errors/index.js";
import { path as paths, url } from "../../support/system/node.js";
import { echoPath, quote } from "../../support/text/escape.js";
import { copyOf, type FileNode, type Node } from "./disk.js";
import { copyFolder } from "./folders.js";
import { type Insertion, insert } from "./insertions.js";
import { editJson } from "./json.js";
import { type Replacement, replace } from "./replace.js";
import type { GeneratorOptions, Stage } from "./stage.js";
import { Templates } from "./templates.js";
import { EditError, Text, withLineFeeds } from "./text.js";
import type { FileSource, Files, Marker } from "./types.js";

const CANNOT_REVOKE = "its generator has no --revoke";

/** The state of one call of `generate`, which all its `Files` objects share. */
export interface GeneratorCall {
  readonly stage: Stage;
  readonly options: GeneratorOptions;
  /**
   * Whether the run is a `--revoke`. Edits are then staged only for files that the generator creates, to work out the
   * content that those files should still have.
   */
  readonly revoking: boolean;
  isOpen: boolean;
  templates?: Templates;
}

export class StagedFiles implements Files {
  constructor(
    private readonly generatorCall: GeneratorCall,
    private readonly base = generatorCall.stage.root,
  ) {}

  create(path: string, content: string | Uint8Array, { mode }: { mode?: number } = {}): void {
    requireArgument(typeof content === "string" || content instanceof Uint8Array, "create", "text or bytes as content");
    if (mode !== undefined) requireMode(mode, "create");
    this.stageNode(path, { kind: "file", bytes: Buffer.from(content), mode });
  }

  copy(from: FileSource, path: string): void {
    this.stageNode(path, copyOf(this.fileAt(this.source(from), "read")));
  }

  link(path: string, to: string): void {
    requireArgument(typeof to === "string" && to, "link", "a path to link to");
    this.stageNode(path, { kind: "link", to });
  }

  template(from: FileSource, path: string, data: object = {}): void {
    this.stageNode(path, this.render(this.source(from), data));
  }

  folder(from: FileSource, path: string, data: object = {}): void {
    this.target(path);
    const nodes = copyFolder(this.stage, this.source(from), data, (source) => this.render(source, data));
    for (const [name, node] of nodes) this.stageNode(paths.join(path, name), node);
  }

  append(path: string, text: string): void {
    this.add("append", path, { text, side: "end" });
  }

  prepend(path: string, text: string): void {
    this.add("prepend", path, { text, side: "start" });
  }

  insert(path: string, text: string, { after, before }: Marker = {} as Marker): void {
    requireArgument(!after !== !before, "insert", "a marker, as either { after } or { before }");
    this.add("insert", path, { text, side: after ? "after" : "before", marker: after || before });
  }

  replace(path: string, pattern: string | RegExp, text: Replacement): void {
    requireArgument(pattern, "replace", "a text or a pattern to look for");
    requireArgument(
      typeof text === "string" || typeof text === "function",
      "replace",
      "text or a function as the replacement",
    );
    this.edit(this.target(path), "replace", (file) => replace(file, pattern, text));
  }

  json(path: string, edit: (data: never) => unknown): void {
    this.edit(this.target(path), "json", (file) => void editJson(file, edit));
  }

  chmod(path: string, mode: number): void {
    requireMode(mode, "chmod");
    const file = this.target(path);
    if (this.shouldStageEdit(file, "chmod")) {
      this.stage.put(file, { kind: "file", bytes: this.fileAt(file, "set the mode of").bytes, mode });
    }
  }

  remove(path: string): void {
    const file = this.target(path, false);
    if (file === this.stage.root) throw new CommandError(`cannot remove ${quote(path)}: it is the working folder`);
    if (this.shouldStageEdit(file, "remove")) this.stage.remove(file);
  }

  read(path: string): string {
    return this.withText(this.target(path), "read", (text) => text.raw);
  }

  exists(path: string): boolean {
    return this.stage.get(this.target(path)) !== undefined;
  }

  inside(folder: string): Files {
    return new StagedFiles(this.generatorCall, this.target(folder));
  }

  private get stage(): Stage {
    if (this.generatorCall.isOpen) return this.generatorCall.stage;
    throw new TypeError("files was used after generate() had ended. Await all that generate() starts.");
  }

  private target(path: string, follow = true): string {
    const { stage } = this;
    const named = paths.resolve(this.base, path);
    const file = follow ? stage.resolve(named) : stage.resolveParent(named);
    if (!stage.contains(file)) {
      const how = stage.contains(named) ? "leads through a link to" : "is";
      throw new CommandError(`${quote(path)} ${how} ${echoPath(file)}, which is outside ${echoPath(stage.root)}`);
    }
    // A path often includes user input, which must not be able to take `src/${name}` out of src.
    if (path.split(/[/\\]/).includes("..")) throw new CommandError(`the path ${quote(path)} may not have ".." in it`);
    return file;
  }

  private source(from: FileSource): string {
    const isUrl = typeof from !== "string" || from.startsWith("file://");
    return this.stage.resolve(paths.resolve(this.base, isUrl ? url().fileURLToPath(from) : from));
  }

  private stageNode(path: string, node: Node): void {
    const { options, revoking } = this.generatorCall;
    const file = this.target(path, node.kind !== "link");
    if (node.kind !== "folder" && path.endsWith("/")) throw new CommandError(`${quote(path)} has no name for the file`);
    const entry = Object.assign(this.stage.put(file, node), { creator: options });
    if (revoking && !options.revoke) entry.note = CANNOT_REVOKE;
  }

  private add(method: string, path: string, original: Insertion): void {
    requireArgument(typeof original.text === "string", method, "text to add");
    if (!original.text) return;
    const file = this.target(path);
    const insertion = { ...original, text: withLineFeeds(original.text) };
    const { insertions } = this.stage.entry(file);
    this.edit(file, undefined, (text) => insert(text, insertion, insertions));
    if (this.generatorCall.options.revoke || !this.generatorCall.revoking) insertions.push(insertion);
  }

  /**
   * Stages an edit of a text file.
   *
   * @param irreversibleEdit The name of the `Files` method, if `--revoke` cannot undo it.
   * @param change May return a note for the user.
   */
  private edit(file: string, irreversibleEdit: string | undefined, change: (text: Text) => string | undefined): void {
    if (!this.shouldStageEdit(file, irreversibleEdit)) return;
    this.withText(file, "edit", (text, node) => {
      const note = change(text);
      const entry = this.stage.put(file, { ...node, bytes: text.toBytes() });
      if (note && !this.generatorCall.revoking && !entry.note?.includes(note)) {
        entry.note = entry.note ? `${entry.note}; ${note}` : note;
      }
    });
  }

  private shouldStageEdit(file: string, irreversibleEdit: string | undefined): boolean {
    const { options, revoking } = this.generatorCall;
    const entry = this.stage.entry(file);
    entry.irreversibleEdit ??= irreversibleEdit;
    if (!revoking || entry.creator) return true;
    if (!options.revoke) entry.note = CANNOT_REVOKE;
    return false;
  }

  private render(source: string, data: object): FileNode {
    this.generatorCall.templates ??= new Templates((file) =>
      this.withText(this.source(file), "read", (text) => text.raw),
    );
    const { templates } = this.generatorCall;
    return this.withText(source, "read", (text, { mode }) => {
      const rendered = templates.render(source, text.raw, data);
      // Eta turns every line ending into a line feed, so the template's own line endings are restored.
      text.raw = text.lineEnd === "\n" ? rendered : text.withOwnLineEnds(rendered);
      return { kind: "file", bytes: text.toBytes(), mode, modeCopied: true };
    });
  }

  private fileAt(file: string, verb: string): FileNode {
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

function requireArgument(condition: unknown, method: string, what: string): void {
  if (!condition) throw new TypeError(`files.${method}() needs ${what}.`);
}

function requireMode(mode: number, method: string): void {
  requireArgument(
    Number.isInteger(mode) && mode >= 0 && mode <= 0o777,
    method,
    "a mode from 0 to 0o777, in octal as in 0o755",
  );
}
