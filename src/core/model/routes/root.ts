import { DefinitionError } from "../../errors/index.js";
import type { Class } from "../declared/settings.js";
import { specOf } from "../specs/merge.js";
import type { MistakeReporter } from "../specs/mistakes.js";
import { Route } from "./route.js";

const roots = new WeakMap<Class, Route>();

/** The route of a program's root class. */
export function rootOf(type: Class): Route {
  const root = roots.get(type) ?? openRoot(type);
  roots.set(type, root);
  return root;
}

/** Like {@link rootOf}, but creates a new route each time, and passes every mistake to `report`. */
export function openRoot(type: Class, report?: MistakeReporter): Route {
  if (typeof type !== "function") throw new DefinitionError(`${String(type)} is no command. Pass the class itself.`);
  const spec = specOf(type);
  const name = spec.name ?? process.argv[1]?.replace(/^.*[\\/]|\.[cm]?[jt]s$/g, "") ?? "program";
  return new Route(spec, { name, summary: spec.summary, settings: spec.settings }, undefined, report);
}
