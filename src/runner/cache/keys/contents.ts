import { fs, orElse } from "../../../support/system/node.js";
import { echoPath } from "../../../support/text/escape.js";
import {
  digest,
  isUpstreamEntry,
  type ProjectFiles,
  type Stamp,
  type TaskRecord,
  type Versions,
} from "../../engine/index.js";
import { NotStorable } from "../entry/write.js";
import { packageReaderFor } from "./installed-packages.js";

/** Describes files by their content alone, which is the same on every machine. Records may use times instead. */
export class Contents implements Versions {
  /** The hash of the installed packages, by the hash of the file that lists them. */
  private readonly packageHashes = new Map<string, string>();

  constructor(private readonly files: ProjectFiles) {}

  /** Throws if the file has no content to hash. */
  ofFile(stamp: Stamp): string {
    const { path } = stamp;
    const hash = stamp.hash || (this.files.stamps.ofInput(path, true)?.hash ?? "missing");
    if (!hash || hash === "special") throw new NotStorable(`${echoPath(path)} cannot be read`);
    const readPackages = packageReaderFor(path);
    if (!readPackages) return hash;
    const read = () =>
      digest(
        readPackages(fs.readFileSync(this.files.disk.locate(path), "utf8"))
          .sort()
          .join("\n"),
      );
    if (!this.packageHashes.has(hash)) this.packageHashes.set(hash, orElse(hash, read));
    return this.packageHashes.get(hash) as string;
  }

  /** The tasks below the record's task are left out, since `Subgraphs` hashes those itself. */
  ofInputs({ inputs, discovered, fingerprint }: TaskRecord): string {
    const entries = [...fingerprint].filter(([name]) => !isUpstreamEntry(name));
    return digest(JSON.stringify([this.ofList(inputs), this.ofList(discovered).sort(), entries.sort()]));
  }

  ofList(stamps: readonly Stamp[]): string[] {
    return stamps.map((stamp) => `${stamp.path}\0${this.ofFile(stamp)}`);
  }
}
