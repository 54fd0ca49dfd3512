import "reflect-metadata";

export { argument, command, option } from "./decorators/reflected.js";
export * from "./index.js";
