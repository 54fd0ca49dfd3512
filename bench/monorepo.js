import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { measure, printResults, runOnce } from "./measure.js";
import { installed, out, write } from "./workspace.js";

export const [PACKAGES, FILES] = [20, 250];
const BUILD = "mkdir -p dist && cat src/*.ts > dist/index.js && echo rebuilt";
export const COMMIT = "git add . && git -c user.name=bench -c user.email=bench@example.com commit -qm all";
const QUIET_TURBO = { TURBO_TELEMETRY_DISABLED: "1", TURBO_NO_UPDATE_NOTIFIER: "1", TURBO_DAEMON: "false" };
export const each = (count, make) => Array.from({ length: count }, (_, n) => make(n));
/** The packages form a binary tree, with p0 at its root. */
const neededBy = (n) => (n ? [`p${(n - 1) >> 1}`] : []);
export const json = (value) => JSON.stringify(value, undefined, 2);

/** A git repository of npm workspaces, of which each tool gets a copy. */
function repository(tool, { root = {}, manifest = () => ({}), files = {} }) {
  const all = {
    "package.json": json({ name: "root", packageManager: "npm@10.9.0", workspaces: ["packages/*"], ...root }),
    "package-lock.json": json({ name: "root", lockfileVersion: 3, packages: {} }),
    ".gitignore": "dist\n.turbo\n.wireit\n",
    ...files,
  };
  each(PACKAGES, (n) => {
    const dependencies = Object.fromEntries(neededBy(n).map((name) => [name, "*"]));
    all[`packages/p${n}/package.json`] = json({ name: `p${n}`, version: "1.0.0", dependencies, ...manifest(n) });
    each(FILES, (file) => {
      all[`packages/p${n}/src/${file}.ts`] = each(60, (line) => `export const p${n}f${file}l${line} = ${file};\n`).join(
        "",
      );
    });
  });
  rmSync(join(out, `monorepo-${tool}`), { recursive: true, force: true });
  const cwd = write(`monorepo-${tool}`, all);
  execFileSync("sh", ["-c", `git init -qb main && ${COMMIT}`], { cwd });
  return cwd;
}

export function thrudMonorepo() {
  const tasks = each(
    PACKAGES,
    (n) => `
      @command("p${n}") @needs(...${JSON.stringify(neededBy(n))})
      @inputs("packages/p${n}/src", "packages/p${n}/package.json") @outputs("packages/p${n}/dist")
      async p${n}() { await this.sh({ cwd: "packages/p${n}" })\`${BUILD}\`; }`,
  );
  const Thrudfile = `import { command } from "thrud"; import { inputs, needs, outputs, Tasks } from "thrud/tasks";
    export default class extends Tasks {${tasks.join("")}
      @command("build") @needs(...${JSON.stringify(each(PACKAGES, (n) => `p${n}`))}) build() {}
    }`;
  return installed("thrud", "thrud", ["build"], /^$/, repository("thrud", { files: { "Thrudfile.ts": Thrudfile } }));
}

/** The same tasks, from one class. */
export function thrudWorkspace(folder, manifest, files = {}) {
  const Thrudfile = `import { command } from "thrud"; import { cache, inputs, needs, outputs, Tasks } from "thrud/tasks";
    import { PackageTasks, packages } from "thrud/workspace";
    class Package extends PackageTasks {
      @command("build") @needs("^build") @inputs("src") @outputs("dist", { clean: "all" }) @cache()
      build() { return this.script("build"); }
    }
    @command("tasks", { subcommands: [packages(Package)] }) export default class extends Tasks {}`;
  const cwd = repository(folder, { manifest: () => manifest, files: { "Thrudfile.ts": Thrudfile, ...files } });
  return installed("thrud, with packages()", "thrud", ["build"], /^$/, cwd);
}

export function turborepo(folder = "turbo", script = BUILD) {
  const build = { dependsOn: ["^build"], inputs: ["src/**", "package.json"], outputs: ["dist/**"] };
  const cwd = repository(folder, {
    manifest: () => ({ scripts: { build: script } }),
    files: { "turbo.json": json({ tasks: { build } }) },
  });
  const quiet = { ...QUIET_TURBO, HOME: cwd };
  return installed(
    "Turborepo",
    "turbo",
    ["run", "build"],
    new RegExp(`${PACKAGES} cached, ${PACKAGES} total`),
    cwd,
    quiet,
  );
}

function wireit() {
  const scripts = { build: "wireit" };
  const cwd = repository("wireit", {
    root: { scripts, wireit: { build: { dependencies: each(PACKAGES, (n) => `./packages/p${n}:build`) } } },
    manifest(n) {
      const dependencies = neededBy(n).map((name) => `../${name}:build`);
      const build = { command: BUILD, files: ["src/**", "package.json"], output: ["dist/**"], dependencies };
      return { scripts, wireit: { build } };
    },
  });
  // What `npm run build` would tell it, without the time that npm takes.
  const fromNpm = {
    npm_lifecycle_event: "build",
    npm_package_json: join(cwd, "package.json"),
    npm_config_user_agent: "npm/10.9.0",
  };
  return installed("Wireit", "wireit", [], new RegExp(`Ran 0 scripts and skipped ${PACKAGES}`), cwd, fromNpm);
}

export function monorepo(rounds) {
  const cases = [thrudMonorepo(), thrudWorkspace("packages", { scripts: { build: BUILD } }), turborepo(), wireit()];
  for (const one of cases) runOnce({ ...one, expected: /rebuilt|Ran 20 scripts/ });
  const title = `${PACKAGES} packages of ${FILES} files, with nothing to do`;
  printResults(title, measure(cases, Math.ceil(rounds / 5)), ["Turborepo", "Wireit"]);
}
