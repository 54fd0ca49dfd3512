import { Eta, type EtaConfig, type TemplateFunction } from "eta/core";
import { CommandError } from "../../core/errors/index.js";
import { path } from "../../support/system/node.js";
import { echoPath, messageOf } from "../../support/text/escape.js";

/** Marks an error that already names its template, so that an including template passes the error on unchanged. */
const TEMPLATE_ERROR = Symbol("template error");

/** Renders Eta templates. `include("./part.eta")` starts from the template's own folder. */
export class Templates {
  private readonly eta = makeEta();

  constructor(read: (file: string) => string) {
    const compile = this.eta.compile.bind(this.eta);
    this.eta.readFile = read;
    this.eta.resolvePath = (name, options) =>
      path.resolve(options?.filepath ?? "", "..", path.extname(name) ? name : `${name}.eta`);
    // Eta compiles includes and layouts through this method too, so every error names the template that it arose in.
    this.eta.compile = (text, options) => {
      const file = options?.filepath ?? "";
      let render: TemplateFunction;
      try {
        render = compile(text, options);
      } catch (error) {
        throw syntaxError(file, text, error);
      }
      return (...args) => {
        try {
          return render.apply(this.eta, args);
        } catch (error) {
          if (Object(error)[TEMPLATE_ERROR]) throw error;
          throw templateError(file, this.lineOfFailure(file, text, args), messageOf(error), error);
        }
      };
    };
  }

  render(file: string, text: string, data: object): string {
    const options = { filepath: file };
    return this.eta.render(this.eta.compile(text, options), data, options);
  }

  /**
   * Renders a failed template again in Eta's debug mode, whose errors start with `file:line`. That mode cannot be on from
   * the start, because it puts a statement before every tag, which breaks an `if` without braces.
   */
  private lineOfFailure(file: string, text: string, args: Parameters<TemplateFunction>): number | undefined {
    try {
      makeDebugEta().compile(text).apply(this.eta, args);
    } catch (error) {
      const message = messageOf(error);
      if (message.startsWith(`${file}:`)) return Number.parseInt(message.slice(file.length + 1), 10);
    }
    return undefined;
  }
}

function makeEta(settings?: Partial<EtaConfig>): Eta {
  return new Eta({ autoEscape: false, autoTrim: false, autoFilter: true, filterFunction: textOf, ...settings });
}

/** An Eta in debug mode, in which the code of each tag starts with a comment that has the tag's line number. */
function makeDebugEta(): Eta {
  const processAST = (parts: ReturnType<Eta["parse"]>) =>
    parts.map((part) => {
      if (typeof part === "string") return part;
      // Without the semicolon, code that starts with a bracket would continue the statement that debug mode adds.
      return { ...part, val: `/* template line ${part.lineNo} */${part.t === "e" ? ";" : ""}${part.val}` };
    });
  return makeEta({ debug: true, plugins: [{ processAST }] });
}

/** Eta itself would write "undefined" or "[object Object]" into the file. */
function textOf(value: unknown): string {
  const text = String(value);
  const isText = value !== undefined && value !== null && typeof value !== "function";
  if (isText && !(typeof value === "object" && /^\[object \w+\]$/.test(text))) return text;
  throw new TypeError(`the value is ${typeof value === "function" ? "a function" : text}, and not text`);
}

function syntaxError(file: string, text: string, error: unknown): CommandError {
  const message = messageOf(error);
  const [, problem, line] = /^(.*) at line (\d+) col/.exec(message) ?? [];
  if (problem) return templateError(file, Number(line), problem, error);
  return templateError(file, lineOfBadCode(text), message.split("\n")[2] ?? message, error);
}

/** Eta compiles with `new Function`, whose syntax errors have no line number. A `vm.Script` reports the line. */
function lineOfBadCode(text: string): number | undefined {
  const code = makeDebugEta().compileToString(text);
  try {
    new (process.getBuiltinModule("node:vm").Script)(`function template() {${code}}`, { filename: "code" });
  } catch (error) {
    const lineInCode = Number(/^code:(\d+)/.exec((error as Error).stack ?? "")?.[1]);
    const upToError = code.split("\n").slice(0, lineInCode).join("\n");
    const lastTag = [...upToError.matchAll(/\/\* template line (\d+) \*\//g)].at(-1);
    if (lastTag) return Number(lastTag[1]);
  }
  return undefined;
}

function templateError(file: string, line: number | undefined, problem: string, cause: unknown): CommandError {
  const error = new CommandError(`${echoPath(file)}${line ? `:${line}` : ""}: ${problem}`, { cause });
  return Object.assign(error, { [TEMPLATE_ERROR]: true });
}
