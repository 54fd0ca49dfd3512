import type { Invocation } from "../../../core/dispatch/invocation.js";
import type { Slot } from "../../../core/model/routes/slot.js";

const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/** Tracks which options a task's code reads. Each option's field is a getter until it is first read. */
export class OptionReads {
  readonly slots = new Set<Slot>();
  private readonly restorers: (() => void)[] = [];

  /** @param methodOptions The object in which a method receives its own options. */
  constructor({ route, instances }: Invocation, methodOptions: unknown) {
    for (const slot of route.slots) {
      if (slot.parameter.kind !== "option" || slot.parameter.builtin) continue;
      for (const { parameter, depth } of slot.holders) {
        // The key of an option in an included set is a dotted path to its field.
        const keys = parameter.field ? parameter.key.split(".") : [parameter.key];
        const key = keys.pop() as string;
        const holder = keys.reduce(plainValueOf, parameter.field ? instances[depth] : methodOptions);
        if (!this.watch(Object(holder), key, slot)) this.slots.add(slot);
      }
    }
  }

  /** Turns the getters back into ordinary fields. */
  end(): void {
    for (const restore of this.restorers.splice(0)) restore();
  }

  /** Replaces a field with a getter. Returns `false` if that is impossible, as for a `#private` field. */
  private watch(holder: object, key: string, slot: Slot): boolean {
    const original = Object.getOwnPropertyDescriptor(holder, key);
    if (!original?.configurable || !original.writable) return false;
    let { value } = original;
    const restore = () => {
      if (Object.getOwnPropertyDescriptor(holder, key)?.get === get)
        Reflect.defineProperty(holder, key, { ...original, value });
    };
    const get = () => {
      this.slots.add(slot);
      restore();
      return value;
    };
    const set = (next: unknown) => {
      value = next;
      restore();
    };
    Object.defineProperty(holder, key, { get, set, enumerable: original.enumerable, configurable: true });
    this.restorers.push(restore);
    this.printPlainly(holder);
    return true;
  }

  /** Makes `console.log` show the values of the watched fields instead of `[Getter/Setter]`. */
  private printPlainly(holder: object): void {
    if (INSPECT in holder) return;
    const remove = () => Reflect.deleteProperty(holder, INSPECT);
    const value = () => {
      remove();
      Object.values(holder);
      return holder;
    };
    Reflect.defineProperty(holder, INSPECT, { value, configurable: true });
    this.restorers.push(remove);
  }
}

function plainValueOf(holder: unknown, key: string): unknown {
  return Object.getOwnPropertyDescriptor(Object(holder), key)?.value;
}
