// Implements --affected and --shard. Only a run with one of those flags, or with --check-inputs, loads this file.
import type { Host } from "../../../core/dispatch/host/host.js";
import { messageOf, quote } from "../../../support/text/escape.js";
import type { GoalFilter, Plan } from "../plan/plan.js";
import type { Recorder } from "../run/recorder.js";
import { affectedAmong } from "./affected.js";
import { changesSince } from "./git-changes.js";
import { goalsAmong, shardOf } from "./goals.js";

/** Returns a plan that names only the goals which pass the filter. Their prerequisites and values stay as planned. */
export function filtered(plan: Plan, { affected, shard }: GoalFilter, recorder: Recorder, host: Host): Plan {
  const { disk, warn } = recorder.files;
  let goals = goalsAmong(plan.named);
  // The parts are cut first, so that they do not depend on what each machine takes to be affected.
  if (shard) goals = shardOf(goals, shard);
  let changed: string[] | undefined;
  try {
    changed = affected === undefined ? undefined : changesSince(affected, disk.folder, host.env);
  } catch (error) {
    warn(`cannot tell what has changed since ${quote(affected as string)}, so all tasks run: ${messageOf(error)}`);
  }
  if (changed)
    goals = affectedAmong(
      goals,
      changed.map((file) => disk.canonicalPath(file)),
      recorder,
    );
  const kept = new Set(goals.map(({ id }) => id));
  const requests = plan.goals.requests.filter(({ id }) => kept.has(id));
  return Object.freeze({ ...plan, named: goals, goals: { ...plan.goals, requests } });
}
