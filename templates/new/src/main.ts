import { start } from "thrud";
import { App } from "./app.js";

await start(App);
