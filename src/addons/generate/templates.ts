import { Eta, type EtaConfig, type TemplateFunction } from "eta/core";
import { CommandError } from "../../core/errors/index.js";
import { path } from "../../support/system/node.js";
import { echoPath, messageOf } from "../../support/text/escape.js";

const LINE_MARK = /^__eta\.line=(\d+)$/gm;
// Eta defines its helpers anew in each template, which is a third of the time that compiling a short one takes.
const HELPER = /include|capture|block|output/;
const HELPER_DEFINITION = new RegExp(`^(let|function|async function) (${HELPER.source}).*\\n`, "gm");
const FAULT = Symbol("template fault");

/** Renders Eta templates. `include("./part.eta")` starts from the template's own folder. */
export class Templates {
  private readonly eta: Eta;

  constructor(read: (file: string) => string) {
    this.eta = makeEta();
    this.eta.readFile = read;
    this.eta.resolvePath = (name, options) =>
      path.resolve(options?.filepath ?? "", "..", path.extname(name) ? name : `${name}.eta`);
    const full = makeEta();
    const lean = makeEta({ plugins: [{ processFnString: (code) => code.replace(HELPER_DEFINITION, "") }] });
    this.eta.compile = (text, options) => {
      const file = options?.filepath ?? "";
      let render: TemplateFunction;
      try {
        render = (HELPER.test(text) ? full : lean).compile(text, options);
      } catch (error) {
        throw syntaxFault(file, text, error);
      }
      return (data, given) => {
        try {
          return render.call(this.eta, data, given);
        } catch (error) {
          if (Object(error)[FAULT]) throw error;
          throw fault(file, this.lineOfFailure(text, data, given), messageOf(error), error);
        }
      };
    };
  }

  render(file: string, text: string, data: object): string {
    const options = { filepath: file };
    return this.eta.render(this.eta.compile(text, options), data, options);
  }

  /** Eta's line marks are slow, and come between `if` and its statement. So they go only into a second try. */
  private lineOfFailure(text: string, ...given: Parameters<TemplateFunction>): number | undefined {
    let line: number | undefined;
    const RuntimeErr = (error: Error, _: string, lineNo: number): never => {
      line = lineNo;
      throw error;
    };
    try {
      const marked = makeEta({ debug: true }).compile(text);
      marked.call(Object.assign(Object.create(this.eta), { RuntimeErr }), ...given);
    } catch {}
    return line;
  }
}

function makeEta(settings?: Partial<EtaConfig>): Eta {
  // Without the semicolon, code that starts with a bracket would continue the mark.
  const plugins = settings?.debug ? [{ processFnString: (code: string) => code.replace(LINE_MARK, "$&;") }] : [];
  return new Eta({
    autoEscape: false,
    autoTrim: false,
    autoFilter: true,
    filterFunction: textOf,
    plugins,
    ...settings,
  });
}

/** Eta itself would write "undefined" or "[object Object]" into the file. */
function textOf(value: unknown): string {
  const text = String(value);
  const isText = value !== undefined && value !== null && typeof value !== "function";
  if (isText && !(typeof value === "object" && /^\[object \w+\]$/.test(text))) return text;
  throw new TypeError(`the value is ${typeof value === "function" ? "a function" : text}, and not text`);
}

function syntaxFault(file: string, text: string, error: unknown): CommandError {
  const message = messageOf(error);
  const [, problem, line] = /^(.*) at line (\d+) col/.exec(message) ?? [];
  if (problem) return fault(file, Number(line), problem, error);
  return fault(file, lineOfBadCode(text), message.split("\n")[2] ?? message, error);
}

/** `new Function` does not say where the code is wrong, but a script does. */
function lineOfBadCode(text: string): number | undefined {
  const code = makeEta({ debug: true }).compileToString(text);
  try {
    new (process.getBuiltinModule("node:vm").Script)(`function template() {${code}}`, { filename: "code" });
  } catch (error) {
    const above = code.split("\n").slice(0, Number(/^code:(\d+)/.exec((error as Error).stack ?? "")?.[1]));
    const mark = above.findLast((line) => line.startsWith("__eta.line="));
    if (mark) return Number(/\d+/.exec(mark));
  }
  return undefined;
}

function fault(file: string, line: number | undefined, problem: string, cause: unknown): CommandError {
  const error = new CommandError(`${echoPath(file)}${line ? `:${line}` : ""}: ${problem}`, { cause });
  return Object.assign(error, { [FAULT]: true });
}
