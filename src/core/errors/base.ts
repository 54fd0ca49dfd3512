const BRAND = Symbol.for("thrud.error");

/** The base class of thrud's errors. `instanceof` works for them even across installed copies of thrud. */
export class ThrudError extends Error {
  /** @internal */
  static override [Symbol.hasInstance](value: unknown): boolean {
    const wanted = brandOf(this.prototype);
    for (let link = value; link && typeof link === "object"; ) {
      link = Object.getPrototypeOf(link);
      if (link === this.prototype || (wanted && link && brandOf(link) === wanted)) return true;
    }
    return false;
  }
}

/** @internal Gives each error class a name that survives minifying, and that another copy of thrud recognises. */
export function brand(classes: Record<string, { prototype: ThrudError }>): void {
  for (const [name, type] of Object.entries(classes)) {
    Object.defineProperty(type, "name", { value: name });
    Object.defineProperty(type.prototype, BRAND, { value: name });
    Object.defineProperty(type.prototype, "name", { value: name, writable: true, configurable: true });
  }
}

function brandOf(prototype: unknown): unknown {
  return Object.getOwnPropertyDescriptor(prototype, BRAND)?.value;
}

/** A mistake in how a command is declared. The message names the class, the member and the remedy. */
export class DefinitionError extends ThrudError {
  /** Every mistake that was found. `verify` may find several; otherwise the list holds only this error. */
  declare readonly errors: readonly DefinitionError[];

  constructor(message: string, errors?: readonly DefinitionError[]) {
    super(message);
    Object.defineProperty(this, "errors", { value: errors ?? [this] });
  }
}

/**
 * Throw this error to fail with a message and no stack trace. An empty message prints nothing. The exit code is 1
 * unless you pass `exitCode`.
 */
export class CommandError extends ThrudError {
  /** The program's exit code. */
  readonly exitCode: number;

  constructor(message: string, settings: { exitCode?: number; cause?: unknown } = {}) {
    super(message, settings);
    this.exitCode = settings.exitCode ?? 1;
  }
}

brand({ DefinitionError, CommandError });
