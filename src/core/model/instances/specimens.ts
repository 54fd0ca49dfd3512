import type { Create } from "../declared/settings.js";
import type { Route } from "../routes/route.js";
import { type Borrower, borrow } from "./create.js";
import { instancesOn } from "./positions.js";

/** How to create instances that are only read for their defaults. */
export interface SampleSettings {
  /** Overrides the root's `create`. */
  readonly create?: Create;
  /** The command that needs the instances, if there is one. */
  readonly caller?: Borrower;
}

/** Calls `use` with an instance of each class on a route, with no values assigned, so that it can read the defaults. */
export async function withSampleInstances<Result>(
  route: Pick<Route, "program" | "trail">,
  { create = route.program.create, caller }: SampleSettings,
  use: (instances: readonly object[]) => Result,
): Promise<Result> {
  const borrower: Borrower = { host: {}, caller };
  const made: object[] = [];
  try {
    for (const [depth, { spec }] of route.trail.entries()) {
      if (!spec.isMethod) made[depth] = create ? await borrow(spec, create, borrower) : spec.blueprint.create();
    }
    return use(instancesOn(route.trail, (_, depth) => made[depth] as object));
  } finally {
    (caller ? borrower : borrower.host).release?.();
  }
}
