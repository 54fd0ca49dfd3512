import { start } from "thrud";
import { Report } from "./index.js";

await start(Report);
