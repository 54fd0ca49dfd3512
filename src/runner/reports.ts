// What the runner does other than run tasks. It is loaded as one file, and only for those flags.
export { clean } from "../build/clean.js";
export { dependantsOf, showGraph } from "./graph.js";
export { listTasks, overview } from "./list.js";
export { locate } from "./locate.js";
