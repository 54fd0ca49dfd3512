import {
  type Annotation,
  type Declaration,
  type Field,
  type Member,
  metadataOf,
  record,
} from "../model/declared/declarations.js";
import type { Class } from "../model/declared/settings.js";

/** A decorator as it runs. The compiler holds it to the rule in its factory's return type. */
export type Unchecked = (target: unknown, context?: unknown, descriptor?: unknown) => void;

interface StandardContext {
  readonly kind: string;
  readonly name: Member;
  readonly static?: boolean;
  readonly private?: boolean;
  readonly access?: Field;
  readonly metadata?: object;
}

/** A decorator that notes a statement, whether it is called the standard way or as `experimentalDecorators` do. */
export function annotate(statement: Annotation): Unchecked {
  return (target: unknown, context?: unknown, descriptor?: unknown) => {
    if (typeof context === "object" && context !== null) standard(context as StandardContext, statement);
    // Babel's version "2018-09" passes one description of the class or the member.
    else if (context === undefined && typeof target === "object") throw outdated((target as { key?: Member }).key);
    else {
      legacy(target as object, context as Member | undefined, descriptor as PropertyDescriptor | undefined, statement);
    }
  };
}

function outdated(name: Member = "A class"): TypeError {
  const remedy = 'Use TypeScript 5.4 or later, or version "2023-11" of Babel\'s decorators plugin.';
  return new TypeError(`${String(name)}: this compiler gives decorators no metadata. ${remedy}`);
}

function standard(context: StandardContext, statement: Annotation): void {
  const { kind, name, metadata } = context;
  if (!metadata) throw outdated(name);
  if (kind === "class") {
    record(metadata, { on: "class", member: undefined }, statement);
    return;
  }
  let on: Declaration["on"] = kind === "method" ? "method" : "field";
  if (context.static) on = "static member";
  else if (kind === "getter" || (kind === "method" && context.private)) {
    on = kind === "getter" ? "getter" : "#private method";
  }
  record(metadata, { on, member: name, access: context.private ? context.access : undefined }, statement);
}

function legacy(
  target: object,
  member: Member | undefined,
  descriptor: PropertyDescriptor | undefined,
  statement: Annotation,
) {
  const onConstructor = typeof target === "function";
  let on: Declaration["on"] = typeof descriptor?.value === "function" ? "method" : "field";
  if (onConstructor) on = member === undefined ? "class" : "static member";
  else if (descriptor?.get && !descriptor.set) on = "getter";
  record(metadataOf((onConstructor ? target : target.constructor) as Class), { on, member }, statement);
}
