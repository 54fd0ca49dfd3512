import type { Glob } from "../files/globs.js";
import { mayOverlap } from "../files/overlap.js";
import type { Task } from "../graph/graph.js";
import type { ProjectFiles } from "../project-files.js";

/** The paths that a task may write to: its target and its `@outputs`. */
export class OutputArea {
  private readonly entries: readonly (string | Glob)[];
  private readonly excludes: (path: string) => boolean;

  constructor(
    { target, declared }: Task,
    private readonly files: ProjectFiles,
  ) {
    const { included, excludes } = files.patterns.select(declared?.outputs ?? [], target?.stem);
    const entries = target ? [target.path, ...included] : included;
    this.entries = entries.map((entry) => (typeof entry === "string" ? files.disk.canonicalPath(entry) : entry));
    this.excludes = excludes;
  }

  /** The paths, with a glob replaced by the folder that it starts from. */
  get roots(): string[] {
    return this.entries.map((entry) => this.files.patterns.rootOf(entry));
  }

  /** Lists the files, folders and links that are in the area now. */
  list(): string[] {
    return this.files.patterns.existingOutputs({ included: this.entries, excludes: this.excludes }, () => false);
  }

  overlaps(other: OutputArea): boolean {
    const { disk, patterns } = this.files;
    const notExcluded = (area: OutputArea, excluder: OutputArea) =>
      area.entries.filter((entry) => !excluder.excludes(patterns.rootOf(entry)));
    const theirs = notExcluded(other, this);
    return notExcluded(this, other).some((own) => theirs.some((entry) => mayOverlap(own, entry, disk)));
  }
}
