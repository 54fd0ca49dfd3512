export { FileGenerator } from "./addons/generate/generator.js";
export type { FileResult, Files, Marker, Source } from "./addons/generate/types.js";
