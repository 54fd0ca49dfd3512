import type { Class, CommandClass, CommandSettings, IncludeSettings, OptionSettings } from "./settings.js";

// tsc passes decorators no metadata unless `Symbol.metadata` exists, so it is defined here. Every decorator reads this
// constant, so no bundler can drop the assignment.
const METADATA = metadataSymbol(Symbol);
const DECLARATIONS = Symbol.for("thrud.declarations");
/**
 * While the global object has this key, `@command` records a stack trace to show where it was written. That is too slow
 * to do in every run.
 */
export const SITES = Symbol.for("thrud.sites");

/** Reads and writes one field of an instance, even a `#private` field. */
export interface Field {
  get(instance: object): unknown;
  set(instance: object, value: unknown): void;
}

export type Member = string | symbol;

/** Middleware that dispatch runs around the hooks and the body, once the values are valid. */
export interface Step {
  run(invocation: object, next: (args?: unknown[]) => Promise<unknown>): Promise<unknown>;
}

/** The annotation that `@option` or `@argument` records. */
export interface ParameterAnnotation {
  kind: "option" | "argument";
  syntax: string;
  settings: OptionSettings;
  /** Whether the settings were inferred from emitted types. The settings that the author wrote override them. */
  weak?: boolean;
  /** Identifies a reusable decorator that creates a new annotation each time that it is applied. */
  value?: object;
}

/** What one decorator records. */
export type Annotation =
  | { kind: "command"; usage: string | undefined; settings: CommandSettings; site?: string }
  | { kind: "desc"; summary: string; long: string | undefined }
  | ParameterAnnotation
  | { kind: "required" | "defaultTo"; settings: OptionSettings }
  | { kind: "reopen"; key: string; settings: OptionSettings & { flags?: string } }
  | { kind: "without"; keys: readonly string[] }
  | { kind: "include"; set: CommandClass; settings?: IncludeSettings }
  | { kind: "onError"; errors: readonly Class<unknown>[] }
  | { kind: "before" | "after" }
  | { kind: "helpSection"; title: string }
  | { kind: "step"; step: Step }
  | { kind: "mistake"; problem: string };

/** A class or one of its members, with the annotations on it. */
export interface Declaration {
  readonly on: "class" | "field" | "method" | "static member" | "getter" | "#private method";
  readonly member: Member | undefined;
  readonly access?: Field;
  /** The annotations, in the order that the decorators are written. */
  statements: readonly Annotation[];
}

type SymbolTable = Record<symbol, unknown>;

function metadataSymbol(symbols: { metadata?: symbol }): symbol {
  symbols.metadata ??= Symbol.for("Symbol.metadata");
  return symbols.metadata;
}

function ownProperty<Value>(object: object | undefined, key: symbol): Value | undefined {
  return object && Object.hasOwn(object, key) ? ((object as SymbolTable)[key] as Value) : undefined;
}

/** Returns a class's own metadata object, and creates it as standard decorators would if there is none. */
export function metadataOf(owner: Class): object {
  const existing = ownProperty<object>(owner, METADATA);
  if (existing) return existing;
  const value = Object.create((owner as unknown as SymbolTable)[METADATA] ?? (null as never));
  Object.defineProperty(owner, METADATA, { value, configurable: true, writable: true });
  return value;
}

/** Records an annotation. Nothing is checked or merged until a command line reaches the class. */
export function recordAnnotation(
  metadata: object,
  place: Omit<Declaration, "statements">,
  annotation: Annotation,
): void {
  // Each class owns its map: adding to an inherited one would leak the option into the base and its siblings.
  const declarations = ownProperty<Map<unknown, Declaration>>(metadata, DECLARATIONS) ?? new Map();
  (metadata as SymbolTable)[DECLARATIONS] = declarations;
  const declaration = declarations.get(place.member);
  // Decorators apply from the bottom up.
  if (declaration) declaration.statements = [annotation, ...declaration.statements];
  else declarations.set(place.member, { ...place, statements: [annotation] });
}

/** Returns a class's own declarations, by member. The decorators on the class itself are under `undefined`. */
export function declarationsOf(owner: Class): ReadonlyMap<Member | undefined, Declaration> {
  return ownProperty(ownProperty(owner, METADATA), DECLARATIONS) ?? new Map();
}

/** Returns the first annotation of a kind. */
export function findAnnotation<Kind extends Annotation["kind"]>(annotations: readonly Annotation[], kind: Kind) {
  return annotations.find((annotation) => annotation.kind === kind) as (Annotation & { kind: Kind }) | undefined;
}

/** Returns the stack trace of a decorator factory's caller, if a tool has set `SITES`. */
export function siteOf(factory: (...args: never) => unknown): string | undefined {
  if (!(SITES in globalThis)) return undefined;
  const object: { stack?: string } = {};
  Error.captureStackTrace(object, factory);
  return object.stack;
}

/** Calls a method by its name, so that an override without decorators is the one that runs. */
export function callMethod(instance: object, member: Member, args: readonly unknown[] = []): unknown {
  return Reflect.apply((instance as Record<Member, () => unknown>)[member] as () => unknown, instance, args);
}
