import type { Field } from "../declared/declarations.js";
import type { Create } from "../declared/settings.js";
import { mistake, placeOf } from "../specs/mistakes.js";
import type { CommandSpec } from "../specs/spec.js";

// A container may give one instance to many commands. So an instance is lent to one at a time, with its fields as they
// were when it was first seen.

const RECORDS = Symbol.for("thrud.instances");
/** Marks a class of thrud's own. */
const BUILTIN = Symbol.for("thrud.builtin");

/** What an instance is lent for. It calls `release` when it has ended. */
export interface LoanScope {
  release?: () => void;
}

/** One command. An invoked one is its own scope, and any other has its run's. */
export interface Borrower extends LoanScope {
  readonly host: LoanScope;
  readonly caller?: Borrower;
}

interface Loan {
  readonly borrower: Borrower;
  readonly ended: Promise<void>;
  readonly attach: () => void;
  /** What the fields held when a callee took the instance over. */
  values?: readonly unknown[];
}

interface Lending {
  readonly initial: readonly unknown[];
  /** A command, then those that it has invoked. The last has the instance. */
  readonly loans: Loan[];
}

/**
 * Has `create` make a command's instance, and resolves once that is as good as new.
 *
 * @param attach Gives the instance its context. It is called again when the instance comes back from a callee.
 */
export async function borrow(spec: CommandSpec, create: Create, borrower: Borrower, attach?: (made: object) => void) {
  const { type, includes } = spec.blueprint;
  const instance: unknown = await (BUILTIN in type ? spec.blueprint.create() : create(type as Parameters<Create>[0]));
  if (!(instance instanceof type)) {
    const got = instance instanceof Object ? `a ${instance.constructor.name}` : String(instance);
    throw mistake(placeOf(type), `create gave ${got} for it. Return an instance of the class that it is given.`);
  }
  const fields = fieldsOf(spec);
  const read = () => fields.map((field) => field.get(instance));
  const write = (values: readonly unknown[]) => {
    for (const [index, field] of fields.entries()) field.set(instance, values[index]);
  };
  const { initial, loans } = lendingOf(instance, read);
  for (let last = loans.at(-1); last && !isWithin(borrower, last.borrower); last = loans.at(-1)) {
    if (!mayWaitFor(borrower, last.borrower)) throw sharedByTasks(spec);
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

/** The fields that thrud assigns. An included set is made anew, so only the field that holds it counts. */
function fieldsOf({ parameters, removed, blueprint: { includes } }: CommandSpec): Field[] {
  const own = [...parameters, ...removed].filter(({ key }) => !includes.some((set) => key.startsWith(`${set.key}.`)));
  return [...own, ...includes].flatMap(({ field }) => field ?? []);
}

function lendingOf(instance: object, read: () => unknown[]): Lending {
  const shared = globalThis as { [RECORDS]?: WeakMap<object, Lending> };
  shared[RECORDS] ??= new WeakMap();
  const lending = shared[RECORDS].get(instance) ?? { initial: read(), loans: [] };
  shared[RECORDS].set(instance, lending);
  return lending;
}

function isWithin(borrower: Borrower | undefined, outer: Borrower): boolean {
  return borrower !== undefined && (borrower === outer || isWithin(borrower.caller, outer));
}

/** The tasks of one run keep their instances until it ends, so one that waited for another would wait for ever. */
function mayWaitFor(borrower: Borrower, holder: Borrower): boolean {
  return borrower.host !== holder.host || (holder.caller !== undefined && borrower.caller !== undefined);
}

function sharedByTasks({ blueprint }: CommandSpec): Error {
  const remedy = "Have it make a new one each time; the services that it is given may still be shared.";
  return mistake(placeOf(blueprint.type), `create gave one instance of it to two tasks. ${remedy}`);
}

/** Resolves when a scope has ended, and `cleanUp` has run. */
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
