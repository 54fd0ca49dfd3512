import { fs, orElse, url } from "../../../support/system/node.js";

/** A line of a stack. After an error's last frame, `util.inspect` may open its properties or go on with a list. */
const FRAME = /^\s+at (?:.*? \((.+)\)|(?:async )?(.+?))( \{|,)?$/;
/** Where the runtime's own code is, and what it leaves without a place. */
const RUNTIME = /^(?:node:|ext:|native\b|unknown\b|<anonymous>$|index \d+$)/;
/** The folder of the package that a built file, or the source that a map names, belongs to. */
const PACKAGE = /^(.+)[\\/](?:dist|src)[\\/]/;

/** Takes the frames of thrud and of the runtime out of a printed error, which leaves those of the user's code. */
export function withoutOwnFrames(text: string): string {
  const lines = text.split("\n");
  const frames = lines.map((line) => FRAME.exec(line));
  const owners = frames.map((frame) => frame && ownerOf(frame[1] ?? frame[2] ?? ""));
  // With nobody else in the stack, what thrud threw is thrud's own bug, and these frames are all there is to follow.
  const thrower = lines[owners.indexOf("thrud")];
  if (thrower && !owners.includes("user") && !/^\s+at async /.test(thrower)) return text;

  const kept: string[] = [];
  for (const [index, line] of lines.entries()) {
    if (owners[index] === "thrud" || owners[index] === "runtime")
      kept.push((kept.pop() ?? "") + (frames[index]?.[3] ?? ""));
    else kept.push(line);
  }
  return kept.join("\n");
}

function ownerOf(place: string): "runtime" | "thrud" | "user" {
  if (RUNTIME.test(place)) return "runtime";
  const folder = PACKAGE.exec(place)?.[1];
  return folder && isThrud(folder) ? "thrud" : "user";
}

/** A program may hold several copies, under any name or behind a link, and has a `dist/index.js` of its own. */
function isThrud(folder: string): boolean {
  if (/[\\/]node_modules[\\/]thrud$/.test(folder)) return true;
  return orElse(false, () => {
    const manifest = `${folder.startsWith("file:") ? url().fileURLToPath(folder) : folder}/package.json`;
    return JSON.parse(fs.readFileSync(manifest, "utf8")).name === "thrud";
  });
}
