import { halt, isHalt } from "../../errors/halt.js";
import { CommandError, DefinitionError, UsageError } from "../../errors/index.js";
import { isResume, type Resume } from "../../errors/resume.js";
import { callMethod } from "../../model/declared/declarations.js";
import type { Class } from "../../model/declared/settings.js";
import type { Handler } from "../../model/specs/spec.js";
import type { Invocation } from "../invocation.js";

/** What came of an error. Without an exit code or a way to resume, `error` is unhandled. */
export interface HandlerResult {
  readonly error: unknown;
  readonly exitCode?: number;
  readonly resume?: Resume;
}

/**
 * Hands an error to the handlers: the command's class, then its bases, then its parents.
 *
 * @param top The depth of the last parent to ask.
 */
export async function consult(invocation: Invocation, thrown: unknown, top = 0): Promise<HandlerResult> {
  const { route, instances, host, path } = invocation;
  const { passedOn } = invocation.call;
  let error = thrown;
  // A parent or a caller that inherits the same handler would only say the same again.
  const asked = new Set(passedOn?.error === thrown ? passedOn?.asked : []);
  for (const [depth, instance] of [...instances.entries()].slice(top).reverse()) {
    const handlers = route.trail[depth]?.spec.blueprint.handlers ?? [];
    const codeOf = ({ member }: Handler) => Reflect.get(instance, member);
    for (const owner of new Set(handlers.map((handler) => handler.owner).reverse())) {
      while (!(error instanceof DefinitionError) && !isHalt(error)) {
        const handler = mostSpecific(
          handlers.filter((one) => one.owner === owner && !asked.has(codeOf(one))),
          error,
        );
        if (!handler) break;
        asked.add(codeOf(handler));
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

/** Gives what a body threw to the handlers, unless it only says that the run was told to stop. */
export async function handled(error: unknown, invocation: Invocation): Promise<unknown> {
  const { host } = invocation;
  const { name, code } = Object(error);
  const followsFromAbort = host.aborted && (error === host.signal.reason || name === "AbortError" || code === "EPIPE");
  if (followsFromAbort) return halt(host.ownsProcess ? 0 : 130, error);
  return whatRemains(await consult(invocation, error, sharedParents(invocation)));
}

/** How many parents a callee shares with its caller. They get an error from the caller, which may catch it first. */
function sharedParents({ caller, route, instances }: Invocation): number {
  const shared = route?.trail.filter((step, depth) => caller?.route.trail[depth] === step).length ?? 0;
  return Math.min(shared, instances.indexOf(instances.at(-1) as object));
}

/** A `Halt` if a handler took the error, and else the error as it now is. */
export function whatRemains({ error, exitCode }: HandlerResult): unknown {
  return exitCode === undefined ? error : halt(exitCode, error);
}

export function exitCodeOf(error: unknown): number {
  return error instanceof UsageError || error instanceof CommandError || isHalt(error) ? inRange(error.exitCode) : 1;
}

/** A process keeps only the low byte of its code, which would turn 256 into success. */
function inRange(exitCode: number): number {
  return Number.isInteger(exitCode) && exitCode >= 0 && exitCode <= 255 ? exitCode : 1;
}

function mostSpecific(handlers: readonly Handler[], error: unknown): Handler | undefined {
  const fit = ({ errors }: Handler) =>
    errors.length ? Math.max(-1, ...errors.filter((type) => error instanceof type).map(ancestorCount)) : 0;
  return handlers.filter((handler) => fit(handler) >= 0).sort((one, other) => fit(other) - fit(one))[0];
}

function ancestorCount(type: Class<unknown>): number {
  let count = 0;
  for (let link = type.prototype; link; link = Object.getPrototypeOf(link)) count++;
  return count;
}
