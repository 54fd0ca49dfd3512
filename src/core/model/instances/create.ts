import type { Field } from "../declared/declarations.js";
import type { Create } from "../declared/settings.js";
import { mistake, placeOf } from "../specs/mistakes.js";
import type { CommandSpec } from "../specs/spec.js";

// A dependency injection container may return the same instance for many commands. So an instance is lent to one
// command at a time, with its fields reset to the values that they had when thrud first saw it.

const LENDINGS = Symbol.for("thrud.instances");
/** Marks one of thrud's own command classes, which the user's `create` is not asked for. */
const BUILTIN = Symbol.for("thrud.builtin");

/** The run or `invoke` call that an instance is lent for. It calls `release` when it ends. */
export interface LoanScope {
  release?: () => void;
}

/** A command that borrows an instance. An invoked command is its own scope, and any other command uses its host's. */
export interface Borrower extends LoanScope {
  readonly host: LoanScope;
  readonly caller?: Borrower;
}

interface Loan {
  readonly borrower: Borrower;
  readonly ended: Promise<void>;
  readonly attach: () => void;
  /** The values of the fields when an invoked command took the instance over. */
  values?: readonly unknown[];
}

interface Lending {
  readonly initial: readonly unknown[];
  /** The loan of a command, then those of the commands that it has invoked. The last borrower has the instance. */
  readonly loans: Loan[];
}

/**
 * Gets a command's instance from `create`, waits until no other command is using it, and resets its fields.
 *
 * @param attach Sets the instance's context. It is called again when an invoked command returns the instance.
 */
export async function borrow(spec: CommandSpec, create: Create, borrower: Borrower, attach?: (made: object) => void) {
  const { type, includes } = spec.blueprint;
  const instance: unknown = await (BUILTIN in type ? spec.blueprint.create() : create(type as Parameters<Create>[0]));
  if (!(instance instanceof type)) {
    const actual = instance instanceof Object ? `a ${instance.constructor.name}` : String(instance);
    throw mistake(placeOf(type), `create gave ${actual} for it. Return an instance of the class that it is given.`);
  }
  const fields = fieldsOf(spec);
  const read = () => fields.map((field) => field.get(instance));
  const write = (values: readonly unknown[]) => {
    for (const [index, field] of fields.entries()) field.set(instance, values[index]);
  };
  const { initial, loans } = lendingOf(instance, read);
  for (let last = loans.at(-1); last && !isWithin(borrower, last.borrower); last = loans.at(-1)) {
    if (!mayWaitFor(borrower, last.borrower)) throw sharedInstanceError(spec);
    await last.ended;
  }

  const lender = loans.at(-1);
  if (lender) lender.values = read();
  write(initial);
  for (const { field, set } of includes) field.set(instance, set.create());
  const ended = endOf(borrower.caller ? borrower : borrower.host, () => {
    loans.splice(loans.indexOf(loan), 1);
    const next = loans.at(-1);
    if (!next?.values || next !== lender) return;
    write(next.values);
    next.attach();
  });
  const loan: Loan = { borrower, ended, attach: () => attach?.(instance) };
  loans.push(loan);
  loan.attach();
  return instance;
}

/** Returns the fields that thrud assigns. An included set is recreated, so only the field that holds the set counts. */
function fieldsOf({ parameters, removed, blueprint: { includes } }: CommandSpec): Field[] {
  const own = [...parameters, ...removed].filter(({ key }) => !includes.some((set) => key.startsWith(`${set.key}.`)));
  return [...own, ...includes].flatMap(({ field }) => field ?? []);
}

function lendingOf(instance: object, read: () => unknown[]): Lending {
  const shared = globalThis as { [LENDINGS]?: WeakMap<object, Lending> };
  shared[LENDINGS] ??= new WeakMap();
  const lending = shared[LENDINGS].get(instance) ?? { initial: read(), loans: [] };
  shared[LENDINGS].set(instance, lending);
  return lending;
}

function isWithin(borrower: Borrower | undefined, outer: Borrower): boolean {
  return borrower !== undefined && (borrower === outer || isWithin(borrower.caller, outer));
}

/**
 * The tasks of one run keep their instances until the run ends, so a task that waited for another would wait for ever.
 */
function mayWaitFor(borrower: Borrower, holder: Borrower): boolean {
  return borrower.host !== holder.host || (holder.caller !== undefined && borrower.caller !== undefined);
}

function sharedInstanceError({ blueprint }: CommandSpec): Error {
  const remedy = "Have it make a new one each time; the services that it is given may still be shared.";
  return mistake(placeOf(blueprint.type), `create gave one instance of it to two tasks. ${remedy}`);
}

/** Resolves when a scope has ended and `cleanUp` has run. */
function endOf(scope: LoanScope, cleanUp: () => void): Promise<void> {
  return new Promise((resolve) => {
    const earlier = scope.release;
    scope.release = () => {
      scope.release = undefined;
      cleanUp();
      earlier?.();
      resolve();
    };
  });
}
