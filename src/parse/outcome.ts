import type { Source } from "../errors/index.js";
import type { Fault } from "./fault.js";
import type { Given } from "./given.js";

/** How one slot was settled. */
export interface Outcome {
  readonly value: unknown;
  readonly source: Source | undefined;
  /** What the winning source gave. A default has none. */
  readonly givens?: readonly Given[];
  readonly faults?: readonly Fault[];
  /** Whether it is required, and nothing gave a value. */
  readonly missing?: boolean;
}
