import { join } from "node:path";
import { run } from "./processes.js";
import { repository, write } from "./scratch.js";

export const TYPESCRIPTS = { 5: "typescript-5", 7: "typescript" };

/** Runs tsc on a folder, with the settings that docs/installing.md asks for and these. */
export function compile(cwd, version, options, more = {}) {
  const documented = { target: "ES2022", module: "NodeNext", strict: true, types: ["node"] };
  // Checking TypeScript's own declarations would take most of the time.
  const compilerOptions = { ...documented, skipDefaultLibCheck: true, ...options };
  write(cwd, { "tsconfig.json": JSON.stringify({ compilerOptions, ...more }) });
  return run([process.execPath, join(repository, "node_modules", TYPESCRIPTS[version], "bin/tsc")], { cwd });
}
