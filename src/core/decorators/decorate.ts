import type { Class } from "../model/declared/settings.js";

type AnyDecorator = (...args: never) => void;

/**
 * Applies decorators without decorator syntax, for plain JavaScript. Each list is in the order that the decorators
 * would be written, from the top down. Arguments are filled in the order of `members`.
 *
 * @example decorate(Greet, [command("greet")], { name: [argument("<name>")], loud: [option("--loud")] });
 */
export function decorate<Type extends Class>(
  type: Type,
  decorators: readonly AnyDecorator[],
  members: Readonly<Record<string, readonly AnyDecorator[]>> = {},
): Type {
  const { prototype } = type;
  for (const [name, list] of Object.entries(members)) {
    // Inherited methods count, except those of Object.prototype, since a field may have a name such as `valueOf`.
    const method = name in Object.prototype ? undefined : methodOf(prototype, name);
    const descriptor = method && { value: method };
    for (const decorator of list.toReversed()) Reflect.apply(decorator, undefined, [prototype, name, descriptor]);
  }
  for (const decorator of decorators.toReversed()) Reflect.apply(decorator, undefined, [type]);
  return type;
}

/** Finds a method through property descriptors, since reading the property could run a getter. */
function methodOf(prototype: object | null, name: string): unknown {
  if (!prototype) return undefined;
  const descriptor = Object.getOwnPropertyDescriptor(prototype, name);
  return descriptor ? descriptor.value : methodOf(Object.getPrototypeOf(prototype), name);
}
