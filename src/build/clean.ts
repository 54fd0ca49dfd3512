import { fs, orElse } from "../system/node.js";
import type { Output } from "../system/streams.js";
import { printable } from "../text/escape.js";
import type { Builds } from "./builds.js";

/** Answers `--clean`: removes the targets that are recorded as built here. A folder goes only if it is empty. */
export function clean(builds: Builds, { stdout, stderr }: Record<"stdout" | "stderr", Output>, dryRun: boolean): void {
  const { disk, state } = builds;
  const owned = [...state.entries].filter(([, entry]) => entry.owned).map(([target]) => target);
  // In reverse order, the files in a folder come before the folder.
  for (const target of owned.sort().reverse()) {
    const file = disk.locate(target);
    const stats = orElse(undefined, () => fs.lstatSync(file));
    if (stats?.isDirectory() && fs.readdirSync(file).length) {
      stderr.write(`kept ${printable(target)}: it is a folder with other files in it\n`);
      continue;
    }
    if (stats) stdout.write(`${dryRun ? "would remove" : "removed"} ${printable(target)}\n`);
    if (dryRun) continue;
    if (stats) (stats.isDirectory() ? fs.rmdirSync : fs.unlinkSync)(file);
    state.note(target, { at: state.nextAt(target), status: "removed", owned: false, sources: [] });
  }
  disk.forget();
  builds.save();
}
