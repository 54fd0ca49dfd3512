// The runner's features for inspecting tasks. They form one bundle, which is loaded only for their flags.
export { showGraph, withDependants } from "./graph.js";
export { listTasks, overview } from "./list.js";
export { locate } from "./locate.js";
