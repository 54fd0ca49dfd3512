import { CommandError } from "../../core/errors/index.js";
import { path as paths, url } from "../../support/system/node.js";
import { echoPath, quote } from "../../support/text/escape.js";
import type { FileNode } from "./disk.js";
import { type Copy, copyFolder, copyFrom } from "./folders.js";
import type { Insertion } from "./insertions.js";
import { editJson } from "./json.js";
import { type Replacement, replace } from "./replace.js";
import type { Staging } from "./staging.js";
import { Templates } from "./templates.js";
import { withLineFeeds } from "./text.js";
import type { AddSettings, FileSource, GeneratorFiles, Marker } from "./types.js";

/** The methods that `generate` calls. They check their arguments and resolve paths, and `Staging` does the rest. */
export class StagedFiles implements GeneratorFiles {
  private templates: Templates | undefined;

  constructor(
    private readonly staging: Staging,
    private readonly base = staging.stage.root,
  ) {}

  create(path: string, content: string | Uint8Array, settings: AddSettings & { mode?: number } = {}): void {
    const { mode } = settings;
    requireArgument(typeof content === "string" || content instanceof Uint8Array, "create", "text or bytes as content");
    if (mode !== undefined) requireMode(mode, "create");
    this.stageNode(path, { node: { kind: "file", bytes: Buffer.from(content), mode } }, settings);
  }

  copy(from: FileSource, path: string, settings?: AddSettings): void {
    const source = this.source(from);
    this.staging.fileAt(source, "read");
    this.stageNode(path, copyFrom(this.staging.stage, source), settings);
  }

  link(path: string, to: string, settings?: AddSettings): void {
    requireArgument(typeof to === "string" && to, "link", "a path to link to");
    this.stageNode(path, { node: { kind: "link", to } }, settings);
  }

  template(from: FileSource, path: string, data: object = {}, settings?: AddSettings): void {
    this.stageNode(path, { node: this.render(this.source(from), data) }, settings);
  }

  folder(from: FileSource, path: string, data: object = {}, settings?: AddSettings): void {
    this.target(path);
    const copies = copyFolder(this.staging.stage, this.source(from), data, (source) => this.render(source, data));
    for (const [name, copy] of copies) this.stageNode(paths.join(path, name), copy, settings);
  }

  append(path: string, text: string, settings?: AddSettings): void {
    this.add("append", path, { text, side: "end", keep: settings?.keep });
  }

  prepend(path: string, text: string, settings?: AddSettings): void {
    this.add("prepend", path, { text, side: "start", keep: settings?.keep });
  }

  insert(path: string, text: string, { after, before, keep }: Marker & AddSettings = {} as Marker): void {
    requireArgument(!after !== !before, "insert", "a marker, as either { after } or { before }");
    this.add("insert", path, { text, side: after ? "after" : "before", marker: after || before, keep });
  }

  replace(path: string, pattern: string | RegExp, text: Replacement): void {
    requireArgument(pattern, "replace", "a text or a pattern to look for");
    requireArgument(
      typeof text === "string" || typeof text === "function",
      "replace",
      "text or a function as the replacement",
    );
    this.staging.edit(this.target(path), "replace", (file) => replace(file, pattern, text));
  }

  json(path: string, edit: (data: never) => unknown): void {
    this.staging.edit(this.target(path), "json", (file) => void editJson(file, edit));
  }

  chmod(path: string, mode: number): void {
    requireMode(mode, "chmod");
    const file = this.target(path);
    if (this.staging.shouldStageEdit(file, "chmod")) {
      this.staging.stage.put(file, { kind: "file", bytes: this.staging.fileAt(file, "set the mode of").bytes, mode });
    }
  }

  move(from: string, to: string): void {
    requireArgument(typeof from === "string" && typeof to === "string", "move", "two paths");
    const { stage } = this.staging;
    const [source, destination] = [this.removable(from, "move"), this.target(to, false)];
    const isGenerated = stage.entries.get(source)?.creator !== undefined;
    const isStaged = isGenerated || this.staging.shouldStageEdit(destination, "move");
    if (stage.get(source)) {
      this.staging.move(source, (file, copy) =>
        this.destination(file === source ? to : paths.join(to, paths.relative(source, file)), copy),
      );
    } else if (isStaged && !stage.disk.get(destination)) {
      // If only the destination exists, an earlier run has made the move.
      throw new CommandError(`cannot move ${stage.show(source)}: there is no such file`);
    }
  }

  remove(path: string): void {
    this.staging.remove(this.removable(path, "remove"));
  }

  read(path: string): string {
    return this.staging.read(this.target(path), (text) => text.raw);
  }

  exists(path: string): boolean {
    return this.staging.stage.get(this.target(path)) !== undefined;
  }

  inside(folder: string): GeneratorFiles {
    return new StagedFiles(this.staging, this.target(folder));
  }

  private target(path: string, follow = true): string {
    const { stage } = this.staging;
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
    return this.staging.stage.resolve(paths.resolve(this.base, isUrl ? url().fileURLToPath(from) : from));
  }

  private removable(path: string, verb: string): string {
    const file = this.target(path, false);
    if (file === this.staging.stage.root)
      throw new CommandError(`cannot ${verb} ${quote(path)}: it is the working folder`);
    return file;
  }

  private destination(path: string, { node }: Copy): string {
    const file = this.target(path, node.kind !== "link");
    if (node.kind !== "folder" && path.endsWith("/")) throw new CommandError(`${quote(path)} has no name for the file`);
    return file;
  }

  private stageNode(path: string, copy: Copy, settings: AddSettings | undefined): void {
    this.staging.create(this.destination(path, copy), copy, settings?.keep);
  }

  private add(method: string, path: string, insertion: Insertion): void {
    requireArgument(typeof insertion.text === "string", method, "text to add");
    if (insertion.text) this.staging.add(this.target(path), { ...insertion, text: withLineFeeds(insertion.text) });
  }

  private render(source: string, data: object): FileNode {
    this.templates ??= new Templates((file) => this.staging.read(this.source(file), (text) => text.raw));
    const { templates } = this;
    return this.staging.read(source, (text, { mode }) => {
      const rendered = templates.render(source, text.raw, data);
      // Eta turns every line ending into a line feed, so the template's own line endings are restored.
      text.raw = text.lineEnd === "\n" ? rendered : text.withOwnLineEnds(rendered);
      return { kind: "file", bytes: text.toBytes(), mode, modeCopied: true };
    });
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
