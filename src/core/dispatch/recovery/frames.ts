import { fs, orElse, url } from "../../../support/system/node.js";

/**
 * Matches a stack frame. After an error's last frame, `util.inspect` may add ` {` for its properties or `,` in a list.
 */
const FRAME = /^\s+at (?:.*? \((.+)\)|(?:async )?(.+?))( \{|,)?$/;
/** Matches the locations of the runtime's own code, and frames without a location. */
const RUNTIME = /^(?:node:|ext:|native\b|unknown\b|<anonymous>$|index \d+$)/;
/** Captures the package folder of a built file, or of a source file that a source map names. */
const PACKAGE = /^(.+)[\\/](?:dist|src)[\\/]/;

/** Removes the frames of thrud and of the runtime from a printed error, leaving only the frames of the user's code. */
export function withoutOwnFrames(text: string): string {
  const lines = text.split("\n");
  const frames = lines.map((line) => FRAME.exec(line));
  const owners = frames.map((frame) => frame && ownerOf(frame[1] ?? frame[2] ?? ""));
  // An error that thrud threw with no user code on the stack is a bug in thrud, so all its frames are kept.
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

function ownerOf(location: string): "runtime" | "thrud" | "user" {
  if (RUNTIME.test(location)) return "runtime";
  const folder = PACKAGE.exec(location)?.[1];
  return folder && isThrud(folder) ? "thrud" : "user";
}

/**
 * Whether a folder is a copy of thrud. A copy may have any name or lie behind a link, and the user's program may have a
 * `dist/index.js` too, so the package's name decides.
 */
function isThrud(folder: string): boolean {
  if (/[\\/]node_modules[\\/]thrud$/.test(folder)) return true;
  return orElse(false, () => {
    const manifest = `${folder.startsWith("file:") ? url().fileURLToPath(folder) : folder}/package.json`;
    return JSON.parse(fs.readFileSync(manifest, "utf8")).name === "thrud";
  });
}
