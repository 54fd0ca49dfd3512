export { FileGenerator } from "./addons/generate/generator.js";
export type { FileResult, FileSource, Files, Marker } from "./addons/generate/types.js";
