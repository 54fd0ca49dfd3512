import type { Files } from "../../../addons/generate/types.js";
import type { Context } from "../../../core/dispatch/context.js";
import { CommandError } from "../../../core/errors/index.js";
import { fs, path, url } from "../../../support/system/node.js";
import { foldersUp } from "../../../support/system/places.js";
import { echoPath, printable } from "../../../support/text/escape.js";
import { shellWord } from "../../../support/text/shell.js";
import { isWorkspaceRoot } from "../../workspace/root.js";
import { TASK_FILES } from "../project/project.js";
import { tarballOf } from "./tarball.js";

/** The folder of the running thrud package. Once built, this module is directly in that package's dist/. */
const THRUD = url().fileURLToPath(new URL("..", import.meta.url));

/** Implements `--init`. */
export async function init(context: Context, dryRun = false): Promise<void> {
  refuseTaskFile(context.cwd);
  const template = isWorkspaceRoot(context.cwd) ? "workspace" : "init";
  await generate(context, context.cwd, dryRun, (files) => files.folder(path.join(THRUD, "templates", template), "."));
  if (!dryRun) context.say('Wrote Thrudfile.ts. Run "thrud -T" to list its tasks.');
}

/** Implements `--new`. thrud is not on npm, so the project gets a tarball of the running package. */
export async function newProgram(folder: string, context: Context, dryRun: boolean): Promise<void> {
  refuseTaskFile(folder);
  const name = nameFor(folder);
  const manifest = JSON.parse(fs.readFileSync(path.join(THRUD, "package.json"), "utf8"));
  const { version, engines, devDependencies } = manifest;
  const data = { name, node: engines.node, versions: devDependencies, tarball: `vendor/thrud-${version}.tgz` };
  const relativeFolder = path.relative(context.cwd, folder);

  // A generator may write only inside its root, and the new folder may be outside the working folder.
  const root = [...foldersUp(folder)].find(fs.existsSync) as string;
  await generate(context, root, dryRun, (files) => {
    const project = files.inside(folder);
    project.folder(path.join(THRUD, "templates", "new"), ".", data);
    project.create(data.tarball, tarballOf(THRUD, manifest));
  });
  const steps = [
    ...(relativeFolder ? [`cd ${shellWord(relativeFolder.replace(/^-/, "./-"))}`] : []),
    "npm install",
    "npm start -- greet world",
  ];
  if (!dryRun) context.say(["\nNext:", ...steps.map(printable)].join("\n  "));
}

/** Throws if the folder has a task file, which a new task file would replace or hide. */
function refuseTaskFile(folder: string): void {
  const existing = TASK_FILES.map((name) => path.join(folder, name)).find((file) => fs.existsSync(file));
  if (existing) throw new CommandError(`${echoPath(existing)} already exists`);
}

/** Derives a valid package and command name from the folder's name. */
function nameFor(folder: string): string {
  const plain = path.basename(folder).normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const name = plain.match(/[a-z0-9]+(?:_+[a-z0-9]+)*/g)?.join("-");
  if (name && name !== "thrud") return name;
  const remedy = name ? "That is the name of its task runner." : "Use a name with a Latin letter or a digit in it.";
  throw new CommandError(`a program cannot be named after ${echoPath(folder)}\n  ${remedy}`, { exitCode: 2 });
}

async function generate(context: Context, root: string, dryRun: boolean, body: (files: Files) => void): Promise<void> {
  const settings = { force: false, skip: false, dryRun, revoke: false };
  await (await import("../../../addons/generate/run.js")).runGenerator(
    { ...settings, context, written: [], generate: body },
    root,
  );
}
