import { type Halt, isHalt } from "../errors/halt.js";
import type { CommandClass } from "../model/declared/settings.js";
import { isMounted } from "../model/routes/mounted.js";
import { rootOf } from "../model/routes/root.js";
import type { Route } from "../model/routes/route.js";
import type { Line, Words } from "../parse/line.js";
import { type Rules, walk } from "../parse/walk.js";
import type { Host } from "./host.js";
import { Invocation } from "./invocation.js";
import { execute, warnOfDeprecations } from "./perform.js";

/** One whole run, from words to exit code. The order of its stages is written down in docs/architecture.md. */
export async function run(type: CommandClass, host: Host): Promise<Halt> {
  const invocation = new Invocation(host);
  try {
    const root = rootOf(type);
    return { exitCode: await host.hold(runStages(root, invocation), root.path) };
  } catch (error) {
    return isHalt(error) ? error : (await import("./recover.js")).fail(error, invocation);
  }
}

async function runStages(root: Route, invocation: Invocation): Promise<number> {
  const { host } = invocation;
  const words: Words = [...host.argv];
  const unreadable = root.program.envFile ? await readEnvFile(root, host) : undefined;
  const rules: Rules = root.program.external ? (await import("./external.js")).externalRules(host) : {};
  for (let walked = false; ; ) {
    if (!walked) invocation.follow(await walk(root, words, rules));
    const { line } = invocation;
    if (unreadable && line.request?.kind === "external") throw unreadable;
    if (wantsAnswer(line)) return (await import("./answer.js")).answer(invocation);

    const faults = await invocation.fill();
    if (unreadable) throw unreadable;
    if (line.asks("explain") && faults.every((fault) => "slot" in fault && fault.code !== "invalid-value")) {
      return (await import("./answer.js")).answerExplain(invocation);
    }
    if (!faults.length) break;
    await (await import("./recover.js")).recover(invocation, faults);
    walked = !line.faults.length;
  }
  warnOfDeprecations(invocation);
  await execute(invocation);
  return 0;
}

/** Resolves to why the file cannot be read, if it cannot, which should not stand in the way of help. */
export async function readEnvFile({ program, path }: Route, host: Host): Promise<Error | undefined> {
  return (await import("../config/env-file.js")).useEnvFile(program.envFile as string, host.cwd, host, path);
}

/** Whether thrud answers the line itself, whatever is missing from it. */
export function wantsAnswer(line: Line): boolean {
  const { route, faults } = line;
  // One with no subcommands either is the author's mistake, which goes before any of the user's.
  const isMistake = () => !route.hasCommands && !isMounted(route);
  const idleGroup = route.spec.body === undefined && (!faults.length || isMistake()) && !line.asks("explain");
  return idleGroup || line.request !== undefined || line.asks("help") || line.asks("version");
}
