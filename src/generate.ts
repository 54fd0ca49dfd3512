export { FileGenerator } from "./addons/generate/generator.js";
export { asGenerator } from "./addons/generate/mixin.js";
export type { FileResult, FileSource, Files, GeneratorFiles, Marker } from "./addons/generate/types.js";
