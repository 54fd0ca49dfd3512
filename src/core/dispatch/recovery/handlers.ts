import { halt, isHalt } from "../../errors/halt.js";
import { CommandError, DefinitionError, UsageError } from "../../errors/index.js";
import { isResume, type Resume } from "../../errors/resume.js";
import { callMethod } from "../../model/declared/declarations.js";
import type { Class } from "../../model/declared/settings.js";
import type { Handler } from "../../model/specs/spec.js";
import type { Invocation } from "../invocation.js";

/** The result of calling the handlers. If it has neither `exitCode` nor `resume`, the error is unhandled. */
export interface HandlerResult {
  readonly error: unknown;
  readonly exitCode?: number;
  readonly resume?: Resume;
}

/**
 * Passes an error to the handlers of the command's class, then of its bases, then of its parents.
 *
 * @param top The depth of the last parent whose handlers are called.
 */
export async function callHandlers(invocation: Invocation, thrown: unknown, top = 0): Promise<HandlerResult> {
  const { route, instances, host, path } = invocation;
  const { passedOn } = invocation.call;
  let error = thrown;
  // A handler that a parent or a caller also inherits is called only once for an error.
  const asked = new Set(passedOn?.error === thrown ? passedOn?.asked : []);
  for (const [depth, instance] of [...instances.entries()].slice(top).reverse()) {
    const handlers = route.trail[depth]?.spec.blueprint.handlers ?? [];
    const methodOf = ({ member }: Handler) => Reflect.get(instance, member);
    for (const owner of new Set(handlers.map((handler) => handler.owner).reverse())) {
      while (!(error instanceof DefinitionError) && !isHalt(error)) {
        const handler = mostSpecific(
          handlers.filter((candidate) => candidate.owner === owner && !asked.has(methodOf(candidate))),
          error,
        );
        if (!handler) break;
        asked.add(methodOf(handler));
        try {
          const answer = await host.watch(callMethod(instance, handler.member, [error]), path);
          if (isResume(answer)) return { error, resume: answer };
          return { error, exitCode: typeof answer === "number" ? inRange(answer) : exitCodeOf(error) };
        } catch (next) {
          error = next;
        }
      }
    }
  }
  if (invocation.call.silent) invocation.call.passedOn = { error, asked };
  return { error };
}

/** Passes an error from a body to the handlers, unless the error only results from the run being stopped. */
export async function handleBodyError(error: unknown, invocation: Invocation): Promise<unknown> {
  const { host } = invocation;
  const { name, code } = Object(error);
  const followsFromAbort = host.aborted && (error === host.signal.reason || name === "AbortError" || code === "EPIPE");
  if (followsFromAbort) return halt(host.ownsProcess ? 0 : 130, error);
  return haltOrError(await callHandlers(invocation, error, sharedParents(invocation)));
}

/**
 * How many parents a callee shares with its caller. Their handlers get an error only if the caller does not catch it.
 */
function sharedParents({ caller, route, instances }: Invocation): number {
  const shared = route?.trail.filter((step, depth) => caller?.route.trail[depth] === step).length ?? 0;
  return Math.min(shared, instances.indexOf(instances.at(-1) as object));
}

/** Returns a `Halt` if a handler has handled the error, or else the error that was thrown last. */
export function haltOrError({ error, exitCode }: HandlerResult): unknown {
  return exitCode === undefined ? error : halt(exitCode, error);
}

export function exitCodeOf(error: unknown): number {
  return error instanceof UsageError || error instanceof CommandError || isHalt(error) ? inRange(error.exitCode) : 1;
}

/** Replaces an exit code outside 0 to 255 with 1. A process keeps only the low byte, so 256 would mean success. */
function inRange(exitCode: number): number {
  return Number.isInteger(exitCode) && exitCode >= 0 && exitCode <= 255 ? exitCode : 1;
}

function mostSpecific(handlers: readonly Handler[], error: unknown): Handler | undefined {
  const fit = ({ errors }: Handler) =>
    errors.length ? Math.max(-1, ...errors.filter((type) => error instanceof type).map(ancestorCount)) : 0;
  return handlers.filter((handler) => fit(handler) >= 0).sort((first, second) => fit(second) - fit(first))[0];
}

function ancestorCount(type: Class<unknown>): number {
  let count = 0;
  for (let link = type.prototype; link; link = Object.getPrototypeOf(link)) count++;
  return count;
}
