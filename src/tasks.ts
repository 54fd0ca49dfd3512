export { toArgv } from "./shell/argv.js";
export { Tasks } from "./tasks/base.js";
export { file, needs, rule, upToDate } from "./tasks/decorators.js";
export type { Build, FileSettings, Need, Sh, ShResult, ShSettings, ShValue } from "./tasks/types.js";
