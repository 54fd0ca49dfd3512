import type { FreshnessCheck } from "../check/checker.js";
import type { CurrentState } from "../check/current-state.js";
import { warnOfEmptyOutputs } from "../check/output-rules.js";
import { areIdentical } from "../check/staleness.js";
import type { Task } from "../graph/graph.js";
import type { RecordedOutput } from "../state/record.js";
import { adoptedOutputs } from "./outputs.js";

/**
 * Updates the record of a skipped task. A target without a record gets one. An existing record gets the latest stamps,
 * so that the next run does not hash the same files again.
 */
export function recordSkipped({ key, record, trusted, current, protectedBecause }: FreshnessCheck<Task>): void {
  const { store } = current.files;
  if (protectedBecause && trusted) return;
  if (!current.hasNoOutputs(record)) warnOfEmptyOutputs(current);
  const { inputs, discovered, fingerprint } = current;
  if (!record || !trusted || record.status === "imported") {
    const outputs = adoptedOutputs(current, record?.status === "imported" ? record : undefined);
    const depfileInputs = current.stampDiscovered(current.readDepfile()?.paths ?? [], []);
    // The lowest `at` lets the record of any real build replace this one.
    const at = trusted && !record ? 1 : store.nextAt(key);
    store.setDeferred(key, {
      at,
      status: "adopted",
      fingerprint,
      inputs,
      discovered: depfileInputs,
      discoveredPatterns: [],
      outputs,
    });
    return;
  }
  const outputs = current.outputs ? record.outputs.map((output) => withNewStamp(output, current)) : record.outputs;
  const hasNewStamps = current.outputs && outputs.some((output, index) => output !== record.outputs[index]);
  if (hasNewStamps || !areIdentical(record.inputs, inputs) || !areIdentical(record.discovered, discovered)) {
    store.setDeferred(key, { ...record, inputs, discovered, outputs });
  }
}

function withNewStamp(output: RecordedOutput, current: CurrentState): RecordedOutput {
  const { path } = output.stamp;
  const stamp = current.inOutputs(path) ? current.stampOutput(path, output.stamp) : undefined;
  return stamp && stamp !== output.stamp && stamp.ctime !== 0 ? { ...output, stamp } : output;
}
