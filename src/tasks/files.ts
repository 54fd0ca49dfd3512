export { Builds, clean } from "../build/index.js";
