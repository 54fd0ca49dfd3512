import { quote } from "../../support/text/escape.js";
import { suggest } from "../../support/text/suggest.js";
import { InvalidValueError, MissingValueError } from "../errors/index.js";
import type { ProgramDescription } from "../model/descriptions/description.js";
import type { Route } from "../model/routes/route.js";
import { toMan } from "./man.js";
import { toMarkdown } from "./markdown.js";
import { type DescribeSettings, describeTree } from "./program.js";

export { describeTree };

const FORMATS = new Map<string, (program: ProgramDescription) => string>([
  ["markdown", toMarkdown],
  ["man", toMan],
  ["json", (program) => `${JSON.stringify(program, undefined, 2)}\n`],
]);

/** Returns the output of `help --format`. */
export async function inFormat(format: string, route: Route, settings: DescribeSettings): Promise<string> {
  const write = FORMATS.get(format);
  if (write) return write(await describeTree(route, settings));
  const names = [...FORMATS.keys()];
  const details = { path: route.path, flag: "--format", remedy: `Choose from: ${names.join(", ")}.` };
  if (format === "") throw new MissingValueError('option "--format" needs a value', details);
  const suggestions = suggest(format, names);
  throw new InvalidValueError(`invalid value ${quote(format)} for "--format"`, {
    ...details,
    word: format,
    suggestions,
  });
}
