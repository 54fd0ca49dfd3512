export { type Sh, type ShResult, type ShSettings, type ShValue, toArgv } from "./shell/index.js";
export { Tasks } from "./tasks/base.js";
export { file, inputs, needs, outputs, rule, service, shell, upToDate } from "./tasks/decorators.js";
export type { Build, FileSettings, InputSettings, Need, OutputSettings, ServiceSettings } from "./tasks/types.js";
