export { page } from "./addons/terminal/page.js";
export { type Progress, progress, spinner } from "./addons/terminal/progress.js";
export { type AskSettings, ask, confirm, password, select } from "./addons/terminal/prompts.js";
export type { PromptSettings } from "./addons/terminal/question.js";
export { status } from "./addons/terminal/status.js";
export { type Style, style } from "./addons/terminal/style.js";
export { type TableSettings, table } from "./addons/terminal/table.js";
