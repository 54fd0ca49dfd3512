import "reflect-metadata";

export { argument, command, option } from "./core/decorators/reflected.js";
export * from "./index.js";
