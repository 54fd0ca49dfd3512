export { page } from "./terminal/page.js";
export { type Progress, progress, spinner } from "./terminal/progress.js";
export { ask, confirm, type PromptSettings, password, select } from "./terminal/prompts.js";
export { type TableSettings, table } from "./terminal/table.js";
