export { page } from "./terminal/page.js";
export { type Progress, progress, spinner } from "./terminal/progress.js";
export { type AskSettings, ask, confirm, password, select } from "./terminal/prompts.js";
export type { PromptSettings } from "./terminal/question.js";
export { status } from "./terminal/status.js";
export { type Style, style } from "./terminal/style.js";
export { type TableSettings, table } from "./terminal/table.js";
