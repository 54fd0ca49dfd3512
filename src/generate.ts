export { FileGenerator } from "./generate/generator.js";
export type { FileResult, Files, Marker, Source } from "./generate/types.js";
