import { start } from "../../core/dispatch/entry.js";
import { Runner } from "./runner.js";

start(Runner);
