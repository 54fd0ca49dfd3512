export { type Sh, type ShResult, type ShSettings, type ShValue, toArgv } from "./shell/index.js";
export { Tasks } from "./tasks/base.js";
export { file, inputs, needs, outputs, rule, shell, upToDate } from "./tasks/decorators.js";
export type { Build, FileSettings, InputSettings, Need, OutputSettings } from "./tasks/types.js";
