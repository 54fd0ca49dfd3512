import type { Invocation } from "../../../core/dispatch/invocation.js";
import type { Slot } from "../../../core/model/routes/slot.js";

const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/** Notes which options a task's code reads. Until it has been read, an option's field is a getter. */
export class OptionReads {
  readonly slots = new Set<Slot>();
  private readonly restorers: (() => void)[] = [];

  /** @param own The object in which a method gets its own options. */
  constructor({ route, instances }: Invocation, own: unknown) {
    for (const slot of route.slots) {
      if (slot.parameter.kind !== "option" || slot.parameter.builtin) continue;
      for (const { parameter, depth } of slot.holders) {
        // The key of an option in an included set is the way to it.
        const keys = parameter.field ? parameter.key.split(".") : [parameter.key];
        const key = keys.pop() as string;
        const holder = keys.reduce(plainValueOf, parameter.field ? instances[depth] : own);
        if (!this.watch(Object(holder), key, slot)) this.slots.add(slot);
      }
    }
  }

  /** Makes the fields plain again. */
  end(): void {
    for (const restore of this.restorers.splice(0)) restore();
  }

  /** Gives `false` for what cannot be watched, such as a `#private` field. */
  private watch(holder: object, key: string, slot: Slot): boolean {
    const plain = Object.getOwnPropertyDescriptor(holder, key);
    if (!plain?.configurable || !plain.writable) return false;
    let { value } = plain;
    const restore = () => {
      if (Object.getOwnPropertyDescriptor(holder, key)?.get === get)
        Reflect.defineProperty(holder, key, { ...plain, value });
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
    Object.defineProperty(holder, key, { get, set, enumerable: plain.enumerable, configurable: true });
    this.restorers.push(restore);
    this.printPlainly(holder);
    return true;
  }

  /** `console.log` would show getters. */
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
