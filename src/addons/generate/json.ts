// Node can load only the UMD build of jsonc-parser, and bundlers can follow only its ES build. `imports` in package.json
// picks the right build for each.
import { type Node, type ParseError, parseTree, printParseErrorCode } from "#jsonc-parser";
import { lineAt } from "../../core/config/decode.js";
import { JsonLayout } from "./json-layout.js";
import { dataOf } from "./json-members.js";
import { LongNumbers } from "./json-numbers.js";
import { EditError, type Text } from "./text.js";

/**
 * Calls `edit` with the data of a JSON file, and writes the result back. The file may have comments and trailing
 * commas.
 */
export function editJson(file: Text, edit: (data: never) => unknown): void {
  const errors: ParseError[] = [];
  const root = parseTree(file.raw, errors, { allowTrailingComma: true }) as Node;
  for (const { error, offset } of errors) {
    const problem = printParseErrorCode(error).replace(/\B[A-Z]/g, " $&");
    throw new EditError(`it is not valid JSON: ${problem.toLowerCase()} on line ${lineAt(file.raw, offset)}`);
  }
  const numbers = new LongNumbers(root, file.raw);
  const data = dataOf(root);
  const returned = edit(data as never);
  if (returned instanceof Promise) throw new TypeError("files.json(): the edit must not be asynchronous.");
  file.raw = new JsonLayout(file, root, numbers).print(isReplacement(returned, data) ? returned : data);
}

/**
 * Whether `edit` returned a replacement for all the data. `(data) => (data.scripts = {})` returns a part, by accident.
 */
function isReplacement(returned: unknown, data: unknown): boolean {
  const isIn = (whole: unknown): boolean => whole === returned || (isObject(whole) && Object.values(whole).some(isIn));
  return isObject(returned) && Array.isArray(returned) === Array.isArray(data) && !isIn(data);
}

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}
