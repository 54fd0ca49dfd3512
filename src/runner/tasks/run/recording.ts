// All that a run loads once it has to do with files.
export { clean } from "../../engine/index.js";
export { Catalog } from "../plan/catalog.js";
export { Recorder } from "./recorder.js";
