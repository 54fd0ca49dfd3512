import { chmodSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Makes the folder that holds all files of a test run. The workers learn of it through SPEC_ROOT. */
export default function setup() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "thrud-spec-")));
  // Some specs run a program as another user.
  chmodSync(root, 0o755);
  process.env.SPEC_ROOT = root;
  return () => rmSync(root, { recursive: true, force: true });
}
