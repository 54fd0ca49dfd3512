import * as components from "./components/index.js";

export const routes = {
  "/": components.home,
};
