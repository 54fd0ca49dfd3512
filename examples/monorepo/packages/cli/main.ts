import { start } from "thrud";
import { Acme } from "./index.js";

await start(Acme);
