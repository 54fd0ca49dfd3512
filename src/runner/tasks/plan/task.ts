import type { Invocation } from "../../../core/dispatch/invocation.js";
import type { Route } from "../../../core/model/routes/route.js";
import type { Task } from "../../engine/index.js";

/** A node of the graph, with the command that it stands for. */
export interface PlannedTask extends Task {
  readonly route: Route;
  /** The command that was constructed to check its values. */
  readonly checked: Invocation;
  /** Whether that is a like task's, so that this one gets a command of its own only if it has work to do. */
  readonly shares: boolean;
  /** The task that first asked for it. */
  readonly neededBy: PlannedTask | undefined;
  /** Whether the run fails with it. One that only code invokes fails its caller, which may catch that. */
  readonly essential: boolean;
}

/** `db:migrate`. */
export function taskName({ path, listing }: Route): string {
  return path.length > 2 ? path.slice(1).join(":") : listing.name;
}

/** From the task that was named down to this one. */
export function chainTo(task: PlannedTask): PlannedTask[] {
  const chain: PlannedTask[] = [];
  for (let link: PlannedTask | undefined = task; link; link = link.neededBy) chain.push(link);
  return chain.reverse();
}
