import { routes } from "./routes.js";

const [path = "/"] = process.argv.slice(2);
console.log(routes[path]?.({ path }) ?? "Not found");
