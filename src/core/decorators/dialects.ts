import {
  type Annotation,
  type Declaration,
  type Field,
  type Member,
  metadataOf,
  recordAnnotation,
} from "../model/declared/declarations.js";
import type { Class } from "../model/declared/settings.js";

/** A decorator's type at run time. The compile-time checks come from the return type of its factory. */
export type UncheckedDecorator = (target: unknown, context?: unknown, descriptor?: unknown) => void;

interface StandardContext {
  readonly kind: string;
  readonly name: Member;
  readonly static?: boolean;
  readonly private?: boolean;
  readonly access?: Field;
  readonly metadata?: object;
}

/**
 * Creates a decorator that records an annotation. It works as a standard decorator and under `experimentalDecorators`.
 */
export function annotate(annotation: Annotation): UncheckedDecorator {
  return (target: unknown, context?: unknown, descriptor?: unknown) => {
    if (typeof context === "object" && context !== null) applyStandard(context as StandardContext, annotation);
    // Version "2018-09" of Babel's plugin passes a single object that describes the class or the member.
    else if (context === undefined && typeof target === "object")
      throw outdatedCompilerError((target as { key?: Member }).key);
    else {
      applyLegacy(
        target as object,
        context as Member | undefined,
        descriptor as PropertyDescriptor | undefined,
        annotation,
      );
    }
  };
}

function outdatedCompilerError(name: Member = "A class"): TypeError {
  const remedy = 'Use TypeScript 5.4 or later, or version "2023-11" of Babel\'s decorators plugin.';
  return new TypeError(`${String(name)}: this compiler gives decorators no metadata. ${remedy}`);
}

function applyStandard(context: StandardContext, annotation: Annotation): void {
  const { kind, name, metadata } = context;
  if (!metadata) throw outdatedCompilerError(name);
  if (kind === "class") {
    recordAnnotation(metadata, { on: "class", member: undefined }, annotation);
    return;
  }
  let on: Declaration["on"] = kind === "method" ? "method" : "field";
  if (context.static) on = "static member";
  else if (kind === "getter" || (kind === "method" && context.private)) {
    on = kind === "getter" ? "getter" : "#private method";
  }
  recordAnnotation(metadata, { on, member: name, access: context.private ? context.access : undefined }, annotation);
}

function applyLegacy(
  target: object,
  member: Member | undefined,
  descriptor: PropertyDescriptor | undefined,
  annotation: Annotation,
) {
  const onConstructor = typeof target === "function";
  let on: Declaration["on"] = typeof descriptor?.value === "function" ? "method" : "field";
  if (onConstructor) on = member === undefined ? "class" : "static member";
  else if (descriptor?.get && !descriptor.set) on = "getter";
  recordAnnotation(metadataOf((onConstructor ? target : target.constructor) as Class), { on, member }, annotation);
}
