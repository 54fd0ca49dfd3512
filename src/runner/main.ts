import { start } from "../dispatch/entry.js";
import { Runner } from "./runner.js";

start(Runner);
