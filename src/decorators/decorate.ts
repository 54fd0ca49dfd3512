import type { Class } from "../model/settings.js";

type AnyDecorator = (...args: never) => void;

/**
 * Applies decorators without the syntax, for plain JavaScript. Lists read from the top down, as decorators are written,
 * and arguments are filled in the order of `members`.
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
    const descriptor = descriptorOf(prototype, name);
    for (const decorator of list.toReversed()) Reflect.apply(decorator, undefined, [prototype, name, descriptor]);
  }
  for (const decorator of decorators.toReversed()) Reflect.apply(decorator, undefined, [type]);
  return type;
}

/** An inherited method counts, but not one that every object has, which a field may be named after. */
function descriptorOf(prototype: object, name: string): PropertyDescriptor | undefined {
  if (prototype === Object.prototype || prototype === null) return undefined;
  return Object.getOwnPropertyDescriptor(prototype, name) ?? descriptorOf(Object.getPrototypeOf(prototype), name);
}
