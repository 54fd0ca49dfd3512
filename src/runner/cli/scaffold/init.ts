import type { Files } from "../../../addons/generate/types.js";
import type { Context } from "../../../core/dispatch/context.js";
import { CommandError } from "../../../core/errors/index.js";
import { fs, path, url } from "../../../support/system/node.js";
import { foldersUp } from "../../../support/system/places.js";
import { echoPath, printable } from "../../../support/text/escape.js";
import { shellWord } from "../../../support/text/shell.js";
import { TASK_FILES } from "../project/project.js";
import { tarballOf } from "./tarball.js";

/** The package that is running. This module is a file of its dist/. */
const THRUD = url().fileURLToPath(new URL("..", import.meta.url));

/** Answers `--init`. */
export async function init(context: Context, dryRun = false): Promise<void> {
  refuseTaskFile(context.cwd);
  await generate(context, context.cwd, dryRun, (files) => files.folder(path.join(THRUD, "templates", "init"), "."));
  if (!dryRun) context.say('Wrote Thrudfile.ts. Run "thrud -T" to list its tasks.');
}

/** Answers `--new`. thrud is not on npm, so the project gets a packed copy of this one. */
export async function newProgram(folder: string, context: Context, dryRun: boolean): Promise<void> {
  refuseTaskFile(folder);
  const name = nameFor(folder);
  const manifest = JSON.parse(fs.readFileSync(path.join(THRUD, "package.json"), "utf8"));
  const { version, engines, devDependencies } = manifest;
  const data = { name, node: engines.node, versions: devDependencies, tarball: `vendor/thrud-${version}.tgz` };
  const way = path.relative(context.cwd, folder);

  // A generator stays within the working folder, but this one was told where to go.
  const root = [...foldersUp(folder)].find(fs.existsSync) as string;
  await generate(context, root, dryRun, (files) => {
    const project = files.inside(folder);
    project.folder(path.join(THRUD, "templates", "new"), ".", data);
    // An installer need not keep the template's mode.
    project.chmod(`bin/${name}.cjs`, 0o755);
    project.create(data.tarball, tarballOf(THRUD, manifest));
  });
  const steps = [
    ...(way ? [`cd ${shellWord(way.replace(/^-/, "./-"))}`] : []),
    "npm install",
    "npm start -- greet world",
  ];
  if (!dryRun) context.say(["\nNext:", ...steps.map(printable)].join("\n  "));
}

/** A task file is never replaced, nor hidden behind a new one. */
function refuseTaskFile(folder: string): void {
  const existing = TASK_FILES.map((name) => path.join(folder, name)).find((file) => fs.existsSync(file));
  if (existing) throw new CommandError(`${echoPath(existing)} already exists`);
}

/** The folder's name, made fit for a package and a command. */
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
