import { isHalt } from "../errors/halt.js";
import { callMethod, type Member } from "../model/declared/declarations.js";
import type { Invocation } from "./invocation.js";

interface BoundHook {
  readonly kind: "before" | "after";
  readonly member: Member;
  readonly instance: object;
}

/** Runs a command's steps, starting at index `from`, and then its hooks and body. */
export function execute(invocation: Invocation, from = 0, args?: unknown[]): Promise<unknown> {
  const step = invocation.route.spec.steps[from];
  return step
    ? step.run(invocation, (stepArgs = args) => execute(invocation, from + 1, stepArgs))
    : perform(invocation, args);
}

/** Runs the body between its hooks, and resolves to what it returns. */
export async function perform(invocation: Invocation, args = invocation.arguments()): Promise<unknown> {
  const { host, path, route, instance } = invocation;
  const hooks = hooksOf(invocation);
  if (hooks.length) host.listen();
  const failures: unknown[] = [];
  // A command that an `@after` hook invokes is part of the clean-up.
  const cleansUp = invocation.caller?.closing;
  const wait = cleansUp ? "hold" : "watch";
  let result: unknown;
  try {
    for (const hook of hooks) {
      if (hook.kind === "before" && (cleansUp || !host.aborted))
        await host[wait](callMethod(hook.instance, hook.member), path);
    }
    if (host.aborted && !cleansUp) throw host.signal.reason;
    result = await host[wait](callMethod(instance, route.spec.body as Member, args), path);
  } catch (error) {
    failures.push(error);
  }
  // An interruption abandons every body at once, but a callee still cleans up before its caller.
  if (host.aborted) await Promise.allSettled(invocation.call.callees ?? []);
  invocation.closing = true;
  for (const hook of hooks.reverse()) {
    try {
      if (hook.kind !== "after") continue;
      if (invocation.call.postponed) invocation.call.postponed.push(hook);
      else await host.hold(callMethod(hook.instance, hook.member), path);
    } catch (error) {
      failures.push(error);
    }
  }
  invocation.returned = result;
  return failures.length ? throwFirst(failures, invocation) : result;
}

async function throwFirst(failures: unknown[], invocation: Invocation): Promise<never> {
  const { host } = invocation;
  // If the first error is only the task's own abort, it is dropped so that it does not hide a real failure.
  if (failures.length > 1 && !host.aborted && failures[0] === invocation.task.signal?.reason) failures.shift();
  // Only the first failure goes to the handlers, so the others are printed here.
  for (const error of failures.slice(1)) {
    if (!isHalt(error)) await (await import("./recovery/recover.js")).report(error, invocation);
  }
  throw failures[0];
}

/** Returns each hook once, in the order that the path first has it, bound to the deepest instance that has it. */
function hooksOf({ route, instances }: Invocation): BoundHook[] {
  const hooks = new Map<object, BoundHook>();
  instances.forEach((instance, depth) => {
    for (const { kind, member, origin } of route.trail[depth]?.spec.blueprint.hooks ?? []) {
      hooks.set(origin, { kind, member, instance });
    }
  });
  return [...hooks.values()];
}
