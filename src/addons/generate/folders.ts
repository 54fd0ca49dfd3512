import { CommandError } from "../../core/errors/index.js";
import { path } from "../../support/system/node.js";
import { echoPath, quote } from "../../support/text/escape.js";
import { copyOf, type Node } from "./disk.js";
import type { Stage } from "./stage.js";

const TEMPLATE = /(?<=[^/\\])\.eta$/;

/** New content for a path. */
export interface Copy {
  readonly node: Node;
  /** The files on disk that the content comes from. */
  readonly origins?: readonly string[];
}

export function copyFrom(stage: Stage, source: string): Copy {
  return { node: copyOf(stage.get(source) as Node), origins: stage.noteRead(source) };
}

/** Returns a path and all the paths below it, parents first. */
export function pathsFrom(stage: Stage, top: string): string[] {
  return [
    top,
    ...(stage.get(top)?.kind === "folder" ? stage.list(top).flatMap((child) => pathsFrom(stage, child)) : []),
  ];
}

/**
 * Returns the nodes of a copy of a folder, by relative path. It stages nothing, because the destination may be inside
 * the folder that is being read.
 */
export function copyFolder(stage: Stage, top: string, data: object, render: (file: string) => Node): Map<string, Copy> {
  if (stage.get(top)?.kind !== "folder") throw new CommandError(`there is no folder ${stage.show(top)}`);
  const nodes = new Map<string, Copy>();
  const add = (source: string, within: string) => {
    const node = stage.get(source) as Node;
    const isTemplate = node.kind !== "folder" && TEMPLATE.test(source);
    const name =
      source === top ? "." : path.join(within, fillName(path.basename(source, isTemplate ? ".eta" : ""), data));
    if (nodes.has(name)) throw new CommandError(`two files of ${stage.show(top)} would be ${echoPath(name)}`);
    nodes.set(name, isTemplate ? { node: render(stage.resolve(source)) } : copyFrom(stage, source));
    if (node.kind === "folder") for (const child of stage.list(source)) add(child, name);
  };
  add(top, ".");
  return nodes;
}

/**
 * Fills in each `[key]` in a file name. A key that the data lacks keeps its brackets, because some frameworks use
 * brackets in file names.
 */
function fillName(name: string, data: object): string {
  const filled = name.replace(/\[(\w+)\]/g, (written, key: string) => {
    if (!(key in data) || key in Object.prototype) return written;
    const value: unknown = Reflect.get(data, key);
    if (typeof value === "string" || typeof value === "number") return String(value);
    throw new CommandError(`cannot fill in the name ${quote(name)}: ${key} is ${value}, and not text`);
  });
  if (filled === name || filled.split(/[/\\]/).every((part) => !/^\.{0,2}$/.test(part))) return filled;
  throw new CommandError(`cannot fill in the name ${quote(name)}: ${quote(filled)} would not be in its folder`);
}
