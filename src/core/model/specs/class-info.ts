import { type Annotation, findAnnotation, type Member } from "../declared/declarations.js";
import type { Class } from "../declared/settings.js";
import { splitUsage } from "../declared/syntax.js";
import type { CommandSpec, Layer } from "./spec.js";

/** Starts a class's `ClassInfo` from that of its base, without sharing anything mutable. */
export function inheritClassInfo(type: Class, baseSpec: CommandSpec | undefined) {
  const base = baseSpec?.blueprint;
  const classInfo = {
    type,
    base: baseSpec,
    includes: base?.includes ?? [],
    methods: new Map(base?.methods),
    hooks: base?.hooks ?? [],
    handlers: base?.handlers ?? [],
    sections: base?.sections ?? [],
    create(args: readonly unknown[] = []): object {
      const instance: object = Reflect.construct(type, args);
      for (const { field, set } of classInfo.includes) field.set(instance, set.create());
      return instance;
    },
  };
  return classInfo;
}

export type ClassInfoDraft = ReturnType<typeof inheritClassInfo>;

/**
 * Merges a class's annotations on a method. A redeclared hook keeps its position in the order, while a redeclared
 * handler moves to the subclass.
 */
export function mergeMethod(classInfo: ClassInfoDraft, member: Member, annotations: readonly Annotation[]): void {
  const owner = classInfo.type;
  const isOtherMethod = (entry: { member: Member }) => entry.member !== member;
  classInfo.methods.set(member, (classInfo.methods.get(member) ?? []).concat({ owner, statements: annotations }));
  for (const annotation of annotations) {
    const { kind } = annotation;
    if (kind === "onError") {
      const kept = classInfo.handlers.filter((handler) => isOtherMethod(handler) || handler.owner === owner);
      classInfo.handlers = [...kept, { member, owner, errors: annotation.errors }];
    } else if (kind === "helpSection") {
      classInfo.sections = [...classInfo.sections.filter(isOtherMethod), { member, title: annotation.title }];
    } else if (
      (kind === "before" || kind === "after") &&
      classInfo.hooks.every((old) => isOtherMethod(old) || old.kind !== kind)
    ) {
      classInfo.hooks = [...classInfo.hooks, { kind, member, origin: {} }];
    }
  }
}

/** Returns the annotations of some layers, in order. */
export function annotationsOf(layers: readonly Layer[]): readonly Annotation[] {
  return layers.flatMap((layer) => layer.statements);
}

/** Returns a method's `@command` and `@desc`, each from the most derived class that has one. */
export function headingOf(layers: readonly Layer[]) {
  const annotations = annotationsOf(layers.toReversed());
  const command = findAnnotation(annotations, "command");
  return { command, name: splitUsage(command?.usage ?? "")[0], desc: findAnnotation(annotations, "desc") };
}

/** Removes the inherited method command with this method name or command name. Returns whether the key matched. */
export function removeMethod({ methods, type }: ClassInfoDraft, key: string): boolean {
  let isKnown = false;
  for (const [member, layers] of methods) {
    const { command, name } = headingOf(layers);
    const isCommand = command || layers.some((layer) => findAnnotation(layer.statements, "step"));
    if (!isCommand || (member !== key && name !== key)) continue;
    const own = layers.find(
      ({ owner, statements: annotations }) =>
        owner === type && (layers.length === 1 || findAnnotation(annotations, "command")),
    );
    if (!own) return methods.delete(member);
    methods.set(member, [own]);
    isKnown = true;
  }
  return isKnown;
}
