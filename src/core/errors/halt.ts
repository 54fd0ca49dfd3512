const HALT = Symbol.for("thrud.halt");

/** Thrown to end a run whose result has already been reported. No handler sees it, and nothing more is printed. */
export interface Halt {
  readonly exitCode: number;
  /** The error that ended the run, already reported. */
  readonly error?: unknown;
}

export function halt(exitCode: number, error?: unknown): Halt {
  const message = `The run has ended with exit code ${exitCode}`;
  return Object.assign(new Error(message), { [HALT]: true, exitCode, error });
}

export function isHalt(thrown: unknown): thrown is Halt {
  return thrown instanceof Error && HALT in thrown;
}
