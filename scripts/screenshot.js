// Runs the README's first example with colour, and draws what it prints as an SVG.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { transformSync } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const COMMAND_LINES = ["help install", "install foo --froce"];
const [COLUMNS, CHARACTER_WIDTH, LINE_HEIGHT, MARGIN] = [80, 8.5, 19, 16];

/** What each of the terminal's colour codes changes. */
const STYLES = {
  1: { "font-weight": "bold" },
  2: { "fill-opacity": "0.65" },
  22: { "font-weight": undefined, "fill-opacity": undefined },
  31: { fill: "#ff7b72" },
  36: { fill: "#56d4dd" },
  39: { fill: undefined },
};

function outputOf(code, commandLine) {
  const { stdout, stderr } = spawnSync(process.execPath, ["--input-type=module", "-", ...commandLine.split(" ")], {
    input: code,
    cwd: root,
    env: { FORCE_COLOR: "1", COLUMNS: String(COLUMNS) },
    encoding: "utf8",
  });
  return stdout + stderr;
}

function spansOf(line) {
  const [plain, ...parts] = line.replaceAll("&", "&amp;").replaceAll("<", "&lt;").split("\x1b[");
  const style = {};
  const spans = parts.map((part) => {
    const [, code, text] = /^(\d+)m(.*)/.exec(part);
    if (!STYLES[code]) throw new Error(`The picture has no style for the colour code ${code}. Add one to STYLES.`);
    const attributes = Object.entries(Object.assign(style, STYLES[code])).filter(([, value]) => value);
    return text && `<tspan${attributes.map(([name, value]) => ` ${name}="${value}"`).join("")}>${text}</tspan>`;
  });
  return plain + spans.join("");
}

export function screenshot() {
  const [, source] = /^```ts\n(.*?)^```/ms.exec(readFileSync(`${root}README.md`, "utf8"));
  const { code } = transformSync(source, { loader: "ts", target: "es2022" });
  const text = COMMAND_LINES.map((commandLine) => `$ app ${commandLine}\n${outputOf(code, commandLine)}`).join("\n");
  const lines = text.trimEnd().split("\n");
  const [width, height] = [COLUMNS * CHARACTER_WIDTH + 2 * MARGIN, lines.length * LINE_HEIGHT + 2 * MARGIN];
  const rows = lines.map(
    (line, index) =>
      line &&
      `<text x="${MARGIN}" y="${MARGIN + 14 + index * LINE_HEIGHT}" xml:space="preserve">${spansOf(line)}</text>\n`,
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="ui-monospace, Menlo, Consolas, monospace" font-size="14" fill="#e6edf3">
<title>Help and an error, as a thrud program prints them</title>
<rect width="100%" height="100%" rx="8" fill="#161b22"/>
${rows.join("")}</svg>
`;
}
