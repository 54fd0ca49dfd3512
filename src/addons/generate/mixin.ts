import { declarationsOf } from "../../core/model/declared/declarations.js";
import type { Class } from "../../core/model/declared/settings.js";
import { type Command, DefinitionError, decorate } from "../../index.js";
import { FileGenerator } from "./generator.js";
import { dryRun, force, revoke, skip } from "./options.js";

/** A class like `Base`, whose instances are generators too. */
type GeneratorClass<Base extends Class<Command>> = Omit<Base, "prototype"> &
  (abstract new (
    ...args: ConstructorParameters<Base>
  ) => InstanceType<Base> & FileGenerator);

/**
 * Returns a subclass of `Base` that is a generator, with all that `FileGenerator` has. If `Base` already declares
 * `force`, `skip`, `dryRun` or `revoke`, the generator uses that option.
 *
 * @example
 * class Readme extends asGenerator(Base) {
 *   generate(files: Files) { files.create("README.md", `# ${this.project}\n`); }
 * }
 */
export function asGenerator<Base extends Class<Command>>(Base: Base): GeneratorClass<Base> {
  if (typeof Base !== "function" || !("context" in Base.prototype)) {
    throw new DefinitionError("asGenerator needs a class that extends Command.");
  }
  abstract class Generator extends (Base as unknown as typeof Command) {
    written: readonly string[] = [];

    run() {
      return Reflect.apply(FileGenerator.prototype.run, this, []);
    }
  }
  const missing = Object.entries({ force, skip, dryRun, revoke }).filter(([key]) => !declares(Base, key));
  decorate(Generator, [], Object.fromEntries(missing.map(([key, decorator]) => [key, [decorator]])));
  return Generator as unknown as GeneratorClass<Base>;
}

function declares(type: Class, member: string): boolean {
  return (
    type.prototype !== undefined && (declarationsOf(type).has(member) || declares(Object.getPrototypeOf(type), member))
  );
}
