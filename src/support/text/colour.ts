import type { Env } from "../system/env.js";
import { mayReadEnv } from "../system/permissions.js";

type Paint = (text: string) => string;

export interface Palette {
  readonly coloured: boolean;
  readonly heading: Paint;
  readonly term: Paint;
  readonly note: Paint;
  readonly alarm: Paint;
}

const plain: Paint = (text) => text;

/** `FORCE_COLOR` decides, else `NO_COLOR`, else whether the stream is a terminal that is not dumb. */
function wantsColour(stream: { readonly isTTY?: boolean }, env: Env): boolean {
  // chalk reads the environment when it loads, so it cannot be used without permission to do that.
  if (!mayReadEnv()) return false;
  if (env.FORCE_COLOR) return env.FORCE_COLOR !== "0" && env.FORCE_COLOR !== "false";
  return !env.NO_COLOR && env.TERM !== "dumb" && stream.isTTY === true;
}

/** Returns chalk's colour level: 0 for none, then 1, 2 and 3 for 16, 256 and 16 million colours. */
export function colourLevel(stream: { readonly isTTY?: boolean }, env: Env): 0 | 1 | 2 | 3 {
  if (!wantsColour(stream, env)) return 0;
  if (env.FORCE_COLOR === "3" || env.COLORTERM === "truecolor" || env.COLORTERM === "24bit") return 3;
  return env.FORCE_COLOR === "2" || /-256(color)?$/.test(env.TERM ?? "") ? 2 : 1;
}

/** Returns the text styles for a stream. It loads chalk only if the stream gets colour. */
export async function paletteFor(stream: { readonly isTTY?: boolean }, env: Env): Promise<Palette> {
  if (!wantsColour(stream, env)) return { coloured: false, heading: plain, term: plain, note: plain, alarm: plain };
  const chalk = new (await import("chalk")).Chalk({ level: 1 });
  // Pass chalk only the text. It would print any other argument too, such as the index that `map` passes.
  const unary =
    (paint: Paint): Paint =>
    (text) =>
      paint(text);
  return {
    coloured: true,
    heading: unary(chalk.bold),
    term: unary(chalk.cyan),
    note: unary(chalk.dim),
    alarm: unary(chalk.red.bold),
  };
}
