// The modules that a run loads on demand, once a task deals with files.
export { clean } from "../../engine/index.js";
export { Catalog } from "../plan/catalog.js";
export { Recorder } from "./recorder.js";
export { VanishedOutputs } from "./vanished-outputs.js";
