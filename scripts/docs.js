// Writes the parts of the manual that are generated. dist/ has to be built first.
import { writeFileSync } from "node:fs";
import { referencePage } from "./reference.js";
import { screenshot } from "./screenshot.js";

writeFileSync(new URL("../docs/reference.md", import.meta.url), referencePage());
writeFileSync(new URL("../docs/help.svg", import.meta.url), screenshot());
