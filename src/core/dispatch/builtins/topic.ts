import { type HelpTopic, helpText } from "../../help/help.js";
import type { Route } from "../../model/routes/route.js";
import { ParsedArgs } from "../../parse/parsed-args.js";
import type { Host } from "../host/host.js";

/** An invocation that has no values yet, so that the fields of its instances still hold their defaults. */
interface UnfilledInvocation {
  readonly host: Host;
  follow(args: ParsedArgs): { readonly instances: readonly object[]; readonly ready?: Promise<void> };
  release?(): void;
}

/** Collects everything that a command's help is written from. */
export async function topicOf(route: Route, invocation: UnfilledInvocation): Promise<HelpTopic> {
  const { instances, ready } = invocation.follow(new ParsedArgs(route, []));
  await ready;
  await route.finder?.list(invocation.host);
  return { route, instances, externals: (await externalsOf(route, invocation.host))(route) };
}

/** Implements `context.help()`. */
export async function helpOf(route: Route, invocation: UnfilledInvocation): Promise<string> {
  const { stdout, env } = invocation.host;
  try {
    return await helpText(await topicOf(route, invocation), stdout, env);
  } finally {
    invocation.release?.();
  }
}

export async function externalsOf({ program }: Route, host: Host): Promise<(route: Route) => string[]> {
  const external = program.external ? await import("../external/external.js") : undefined;
  return (route) => (external && route.hasCommands ? external.externalNames(route, host) : []);
}
