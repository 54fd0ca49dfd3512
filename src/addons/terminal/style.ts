import type { Context } from "../../core/dispatch/context.js";
import { colourLevel } from "../../support/text/colour.js";

type Hue = "black" | "red" | "green" | "yellow" | "blue" | "magenta" | "cyan" | "white";
type Colour = Hue | `${Hue}Bright` | "gray" | "grey";
type Modifier = "reset" | "bold" | "dim" | "italic" | "underline" | "overline" | "inverse" | "hidden" | "strikethrough";
type StyleName = Colour | `bg${Capitalize<Colour>}` | Modifier | "visible";

// This type is written out because chalk's own types need Node's, and a CommonJS project cannot import them.
/** An instance of [chalk](https://github.com/chalk/chalk): `style.bold.red("text")`. */
export interface Style extends Readonly<Record<StyleName, Style>> {
  (...text: unknown[]): string;
  /** 0 for no colour, then 1, 2 and 3 for 16, 256 and 16 million colours. */
  readonly level: number;
  /** Text in a colour such as `"#ff8800"`. */
  hex(colour: string): Style;
  /** A background in a colour such as `"#ff8800"`. */
  bgHex(colour: string): Style;
  /** Text in a colour whose parts go from 0 to 255. */
  rgb(red: number, green: number, blue: number): Style;
  /** A background in a colour whose parts go from 0 to 255. */
  bgRgb(red: number, green: number, blue: number): Style;
  /** Text in one of the terminal's 256 colours. */
  ansi256(index: number): Style;
  /** A background in one of the terminal's 256 colours. */
  bgAnsi256(index: number): Style;
}

/**
 * Resolves to a chalk instance that adds colour only if the run's environment and the chosen stream allow it.
 *
 * @example const { bold, red } = await style(this.context);
 */
export async function style(context: Context, stream: "stdout" | "stderr" = "stdout"): Promise<Style> {
  return new (await import("chalk")).Chalk({ level: colourLevel(context[stream], context.env) });
}
