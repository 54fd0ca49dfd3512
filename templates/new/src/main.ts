import { start } from "thrud";
import { App } from "./app.js";

start(App);
