// What the runner does other than run tasks. It is loaded as one file, and only for those flags.
export { showGraph, withDependants } from "./graph.js";
export { listTasks, overview } from "./list.js";
export { locate } from "./locate.js";
