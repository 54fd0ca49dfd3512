export { type Sh, type ShResult, type ShSettings, type ShValue, toArgv } from "./shell/index.js";
export { Tasks } from "./tasks/base.js";
export { file, needs, rule, upToDate } from "./tasks/decorators.js";
export type { Build, FileSettings, Need } from "./tasks/types.js";
