import { start } from "thrud";
import { Deploy } from "./index.js";

await start(Deploy);
