// All that a run loads once it has to do with files.
export { clean } from "../build/index.js";
export { Catalog } from "./catalog.js";
export { Recorder } from "./recorder.js";
