import { type Annotation, findAnnotation, type Member } from "../declared/declarations.js";
import type { Class } from "../declared/settings.js";
import { splitUsage } from "../declared/syntax.js";
import type { CommandSpec, Layer } from "./spec.js";

/** A class's blueprint before its own members are merged in. It shares nothing that can change with the base's. */
export function inherit(type: Class, baseSpec: CommandSpec | undefined) {
  const base = baseSpec?.blueprint;
  const blueprint = {
    type,
    base: baseSpec,
    includes: base?.includes ?? [],
    methods: new Map(base?.methods),
    hooks: base?.hooks ?? [],
    handlers: base?.handlers ?? [],
    sections: base?.sections ?? [],
    create(args: readonly unknown[] = []): object {
      const instance: object = Reflect.construct(type, args);
      for (const { field, set } of blueprint.includes) field.set(instance, set.create());
      return instance;
    },
  };
  return blueprint;
}

export type ClassInfoDraft = ReturnType<typeof inherit>;

/** Adds what a class says about a method. A hook keeps its place; a handler moves to the class that says it anew. */
export function mergeMethod(blueprint: ClassInfoDraft, member: Member, statements: readonly Annotation[]): void {
  const owner = blueprint.type;
  const others = (entry: { member: Member }) => entry.member !== member;
  blueprint.methods.set(member, (blueprint.methods.get(member) ?? []).concat({ owner, statements }));
  for (const statement of statements) {
    const { kind } = statement;
    if (kind === "onError") {
      const kept = blueprint.handlers.filter((handler) => others(handler) || handler.owner === owner);
      blueprint.handlers = [...kept, { member, owner, errors: statement.errors }];
    } else if (kind === "helpSection") {
      blueprint.sections = [...blueprint.sections.filter(others), { member, title: statement.title }];
    } else if (
      (kind === "before" || kind === "after") &&
      blueprint.hooks.every((old) => others(old) || old.kind !== kind)
    ) {
      blueprint.hooks = [...blueprint.hooks, { kind, member, origin: {} }];
    }
  }
}

/** What some layers say, in their order. Most methods have only one. */
export function annotationsOf(layers: readonly Layer[]): readonly Annotation[] {
  return layers.length === 1 ? (layers[0] as Layer).statements : layers.flatMap((layer) => layer.statements);
}

/** The nearest `@command` and `@desc` of a method. */
export function headingOf(layers: readonly Layer[]) {
  const statements = annotationsOf(layers.toReversed());
  const command = findAnnotation(statements, "command");
  return { command, name: splitUsage(command?.usage ?? "")[0], desc: findAnnotation(statements, "desc") };
}

/** Removes the inherited method command with this method name or command name. Returns whether the key names any. */
export function removeMethod({ methods, type }: ClassInfoDraft, key: string): boolean {
  let isKnown = false;
  for (const [member, layers] of methods) {
    const { command, name } = headingOf(layers);
    const isCommand = command || layers.some((layer) => findAnnotation(layer.statements, "step"));
    if (!isCommand || (member !== key && name !== key)) continue;
    const own = layers.find(
      ({ owner, statements }) => owner === type && (layers.length === 1 || findAnnotation(statements, "command")),
    );
    if (!own) return methods.delete(member);
    methods.set(member, [own]);
    isKnown = true;
  }
  return isKnown;
}
