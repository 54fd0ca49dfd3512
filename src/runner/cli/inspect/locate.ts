import type { Host } from "../../../core/dispatch/host/host.js";
import { CommandError } from "../../../core/errors/index.js";
import { url } from "../../../support/system/node.js";
import { printable, quote } from "../../../support/text/escape.js";
import type { Session } from "../../tasks/index.js";
import { descend } from "../../tasks/index.js";
import { unknownTask } from "../args/mistakes.js";

/** Implements `-W`, using the stack trace that the task's decorator recorded. */
export async function locate(name: string, session: Session, host: Host): Promise<void> {
  const catalog = await session.catalog();
  const route = await descend(session.project.root, name);
  const trait = route ? undefined : catalog.siteOf(name);
  if (!route && !trait) throw await unknownTask(name, undefined, session);

  const frames = (route?.spec.site ?? trait?.site ?? "").matchAll(/^\s+at (?:[^(\n]* \()?(.+):(\d+):\d+\)?$/gm);
  const [, file, line] = [...frames].find(([, place]) => !place?.endsWith("/dist/reflect.js")) ?? [];
  if (!file) throw new CommandError(`cannot tell where ${quote(name)} is defined: it has no @command of its own`);
  host.stdout.write(`${printable(file.startsWith("file:") ? url().fileURLToPath(file) : file)}:${line}\n`);
}
