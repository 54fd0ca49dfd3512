import { option } from "../../index.js";

const group = "Generator options";

// The options of every generator. `FileGenerator` and `asGenerator` apply the same decorators.

export const force = option("--force", { group, desc: "Replace files that have other content", conflicts: ["skip"] });
export const skip = option("--skip", { group, desc: "Keep files that have other content" });
export const dryRun = option("--dry-run", { group, desc: "Say what would be done, and write nothing", shared: true });
export const revoke = option("--revoke", { group, desc: "Take out what was generated" });
