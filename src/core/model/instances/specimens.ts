import type { Create } from "../declared/settings.js";
import type { Route } from "../routes/route.js";
import { type Borrower, borrow } from "./create.js";
import { instancesOn } from "./positions.js";

/** Who makes instances that are only looked at. */
export interface InstanceMaker {
  /** Overrides the root's. */
  readonly create?: Create;
  /** The command that asks, if one does. */
  readonly caller?: Borrower;
}

/** Shows `look` the instances on a route, with nothing assigned. They are there to read defaults from. */
export async function withSpecimens<Result>(
  route: Pick<Route, "program" | "trail">,
  { create = route.program.create, caller }: InstanceMaker,
  look: (instances: readonly object[]) => Result,
): Promise<Result> {
  const borrower: Borrower = { host: {}, caller };
  const made: object[] = [];
  try {
    for (const [depth, { spec }] of route.trail.entries()) {
      if (!spec.isMethod) made[depth] = create ? await borrow(spec, create, borrower) : spec.blueprint.create();
    }
    return look(instancesOn(route.trail, (_, depth) => made[depth] as object));
  } finally {
    (caller ? borrower : borrower.host).release?.();
  }
}
