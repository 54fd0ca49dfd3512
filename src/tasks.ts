export { type Sh, type ShResult, type ShSettings, type ShValue, toArgv } from "./runner/shell/index.js";
export { Tasks } from "./runner/tasks/api/base.js";
export { cache, file, inputs, needs, outputs, rule, service, shell, upToDate } from "./runner/tasks/api/decorators.js";
export type {
  Build,
  CacheSettings,
  FileSettings,
  InputSettings,
  Need,
  OutputSettings,
  ServiceSettings,
} from "./runner/tasks/api/types.js";
