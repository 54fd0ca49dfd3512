import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Makes the folder that holds all files of a test run. The workers learn of it through SPEC_ROOT. */
export default function setup() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "thrud-spec-")));
  process.env.SPEC_ROOT = root;
  return () => rmSync(root, { recursive: true, force: true });
}
