import type { Host } from "../../../core/dispatch/host/host.js";
import { Invocation } from "../../../core/dispatch/invocation.js";
import { CommandError } from "../../../core/errors/index.js";
import type { HelpEntry } from "../../../core/help/entries.js";
import { showHelp } from "../../../core/help/help.js";
import { Layout } from "../../../core/help/layout.js";
import type { Route } from "../../../core/model/routes/route.js";
import { ParsedArgs } from "../../../core/parse/parsed-args.js";
import { columnsOf } from "../../../support/text/cells.js";
import { paletteFor } from "../../../support/text/colour.js";
import { type Project, Session, taskName } from "../../tasks/index.js";

interface Filter {
  /** Text that the name must contain. */
  readonly tasks?: string;
  readonly all?: boolean;
  readonly group?: string;
}

/** Implements `-T`, `--all` and `--group`. */
export async function listTasks(
  session: Session,
  { stdout, env }: Pick<Host, "stdout" | "env">,
  filter: Filter,
): Promise<void> {
  const { tasks: pattern = "", all, group } = filter;
  const catalog = await session.catalog();
  const entries: HelpEntry[] = [];
  const add = (name: string, words: readonly string[], text = "", notes: string[] = []) => {
    const matches = name.toLowerCase().includes(pattern.toLowerCase());
    if (matches && (text || all || group !== undefined))
      entries.push({ term: [name, ...words].join(" "), text, notes });
  };

  for (const route of catalog.routes.filter((route) => isListed(route, group))) {
    const words = route.positionals.map((slot) => slot.parameter.placeholder);
    add(
      taskName(route),
      words,
      route.spec.summary ?? route.listing.summary,
      route.parent?.fallback === route.listing ? ["default"] : [],
    );
  }
  for (const maker of group === undefined ? [...catalog.targets.values(), ...catalog.ruleMakers] : []) {
    if (maker.route().spec.name === undefined) add(maker.trait.target, [], maker.summary);
  }

  // Piped output is not wrapped, so that each task stays on one line.
  const layout = new Layout(stdout.isTTY ? columnsOf(stdout, env) : 10_000, await paletteFor(stdout, env));
  for (const line of await layout.list(entries, await layout.descriptionColumn(entries))) stdout.write(`${line}\n`);
}

function isListed({ spec, trail, parent, hidden }: Route, group: string | undefined): boolean {
  const inGroup =
    group === undefined || trail.some((step) => step.listing.settings.group?.toLowerCase() === group.toLowerCase());
  return parent !== undefined && spec.body !== undefined && inGroup && !hidden;
}

/** Implements a bare `thrud help`: prints the runner's own help, then the tasks if there are any. */
export async function overview({ host, route }: Invocation, loadProject: () => Promise<Project>): Promise<void> {
  await showHelp(new Invocation(host).follow(new ParsedArgs(route, [])), host.stdout, host.env);
  const project = await loadProject().catch((error) => {
    if (error instanceof CommandError && error.exitCode === 2) return undefined;
    throw error;
  });
  if (!project) return;
  host.stdout.write("\nTasks:\n");
  const indented = { write: (line: string) => host.stdout.write(`  ${line}`) };
  await listTasks(new Session(host, project), { stdout: indented, env: host.env }, { all: true });
}
