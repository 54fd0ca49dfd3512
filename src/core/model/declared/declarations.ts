import type { Class, CommandClass, CommandSettings, OptionSettings } from "./settings.js";

// tsc hands decorators no metadata unless this symbol exists. Every decorator reads the constant, so no bundler can
// drop the assignment.
const METADATA = metadataSymbol(Symbol);
const DECLARATIONS = Symbol.for("thrud.declarations");
/** While the global object has this key, `@command` notes where it was written. A stack is too dear to take always. */
export const SITES = Symbol.for("thrud.sites");

/** Reads and writes one field of an instance, a `#private` one too. */
export interface Field {
  get(instance: object): unknown;
  set(instance: object, value: unknown): void;
}

export type Member = string | symbol;

/** Work that dispatch runs round the hooks and the body, once the values are valid. */
export interface Step {
  run(invocation: object, next: (args?: unknown[]) => Promise<unknown>): Promise<unknown>;
}

/** What `@option` or `@argument` says. */
export interface Declaring {
  kind: "option" | "argument";
  syntax: string;
  settings: OptionSettings;
  /** Whether the settings were inferred, and so give way to those that the author wrote. */
  weak?: boolean;
  /** Stands for the decorator value, where that makes a new statement for each place that it is put on. */
  value?: object;
}

/** What one decorator says. */
export type Annotation =
  | { kind: "command"; usage: string | undefined; settings: CommandSettings; site?: string }
  | { kind: "desc"; summary: string; long: string | undefined }
  | Declaring
  | { kind: "required" | "defaultTo"; settings: OptionSettings }
  | { kind: "reopen"; key: string; settings: OptionSettings & { flags?: string } }
  | { kind: "without"; keys: readonly string[] }
  | { kind: "include"; set: CommandClass }
  | { kind: "onError"; errors: readonly Class<unknown>[] }
  | { kind: "before" | "after" }
  | { kind: "helpSection"; title: string }
  | { kind: "step"; step: Step }
  | { kind: "mistake"; problem: string };

/** The statements on a class itself, or on one of its members, from the top down. */
export interface Declaration {
  readonly on: "class" | "field" | "method" | "static member" | "getter" | "#private method";
  readonly member: Member | undefined;
  readonly access?: Field;
  statements: readonly Annotation[];
}

type SymbolTable = Record<symbol, unknown>;

function metadataSymbol(symbols: { metadata?: symbol }): symbol {
  symbols.metadata ??= Symbol.for("Symbol.metadata");
  return symbols.metadata;
}

function own<Value>(holder: object | undefined, key: symbol): Value | undefined {
  return holder && Object.hasOwn(holder, key) ? ((holder as SymbolTable)[key] as Value) : undefined;
}

/** A class's own metadata object, made as standard decorators would have made it. */
export function metadataOf(owner: Class): object {
  const existing = own<object>(owner, METADATA);
  if (existing) return existing;
  const value = Object.create((owner as unknown as SymbolTable)[METADATA] ?? (null as never));
  Object.defineProperty(owner, METADATA, { value, configurable: true, writable: true });
  return value;
}

/** Notes a statement. Nothing is checked or merged until a command line goes through the class. */
export function record(metadata: object, place: Omit<Declaration, "statements">, statement: Annotation): void {
  // Each class owns its map: adding to an inherited one would leak the option into the base and its siblings.
  const declarations = own<Map<unknown, Declaration>>(metadata, DECLARATIONS) ?? new Map();
  (metadata as SymbolTable)[DECLARATIONS] = declarations;
  const declaration = declarations.get(place.member);
  // Decorators apply from the bottom up.
  const { on, member, access } = place;
  if (declaration) declaration.statements = [statement].concat(declaration.statements);
  else declarations.set(member, { on, member, access, statements: [statement] });
}

/** What a class itself declares, by member. The class's own decorators are under `undefined`. */
export function declarationsOf(owner: Class): ReadonlyMap<Member | undefined, Declaration> {
  return own(own(owner, METADATA), DECLARATIONS) ?? new Map();
}

/** The first statement of a kind. */
export function findAnnotation<Kind extends Annotation["kind"]>(statements: readonly Annotation[], kind: Kind) {
  return statements.find((statement) => statement.kind === kind) as (Annotation & { kind: Kind }) | undefined;
}

/** The stack above a decorator's factory, if a tool has asked for those. */
export function siteOf(factory: (...args: never) => unknown): string | undefined {
  if (!(SITES in globalThis)) return undefined;
  const holder: { stack?: string } = {};
  Error.captureStackTrace(holder, factory);
  return holder.stack;
}

/** Calls a method by its name, so that an override without decorators is the one that runs. */
export function call(instance: object, member: Member, args: readonly unknown[] = []): unknown {
  return Reflect.apply((instance as Record<Member, () => unknown>)[member] as () => unknown, instance, args);
}
