// The output cache, beside Turborepo's. Each package's build writes one file for each of its sources.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { measure, printResults, runOnce } from "./measure.js";
import { COMMIT, each, json, PACKAGES, thrudWorkspace, turborepo } from "./monorepo.js";
import { repository, write } from "./workspace.js";

const COPY = "rm -rf dist && cp -r src dist";
const CHANGED_FILES = 10;
const PORT = 18_473;

const git = ({ cwd }, ...args) => execFileSync("git", args, { cwd });
const build = (one) => runOnce({ ...one, expected: /^/, verify: undefined });

/** Both tools, each checked to have restored every package. */
function tools(folder) {
  const ours = { ...thrudWorkspace(`${folder}-thrud`, { scripts: { build: COPY } }), name: "thrud" };
  return [ours, turborepo(`${folder}-turbo`, COPY)].map((one) => ({
    ...one,
    verify({ stderr }) {
      const textIn = (part) => readFileSync(join(one.cwd, `packages/p${PACKAGES - 1}`, part, "0.ts"), "utf8");
      assert.equal(textIn("dist"), textIn("src"));
      if (one === ours) assert.equal(stderr.match(/^restored /gm)?.length, PACKAGES);
    },
  }));
}

export function branches(rounds) {
  const cases = tools("branches").map((one) => {
    build(one);
    git(one, "switch", "-qc", "other");
    each(PACKAGES, (n) =>
      each(CHANGED_FILES, (file) => appendFileSync(join(one.cwd, `packages/p${n}/src/${file}.ts`), "// changed\n")),
    );
    execFileSync("sh", ["-c", COMMIT], { cwd: one.cwd });
    build(one);
    return { ...one, setUp: () => git(one, "switch", "-q", "-") };
  });
  printResults("A switch between two built branches", measure(cases, Math.ceil(rounds / 10)), ["Turborepo"]);
}

export async function clone(rounds) {
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path tmp;`);
  const folder = write("nginx", {
    "nginx.conf": `daemon off; master_process off; pid pid; events {}
      http { access_log off; ${temporary.join(" ")}
        server { listen 127.0.0.1:${PORT}; root store; client_max_body_size 1g; dav_methods PUT; create_full_put_path on; }
      }`,
    "store/v8/artifacts/status": json({ status: "enabled" }),
  });
  const server = spawn("nginx", ["-p", folder, "-c", "nginx.conf", "-e", "errors"], { stdio: "inherit" });
  try {
    await setTimeout(500);
    const origin = `http://127.0.0.1:${PORT}`;
    const ours = { THRUD_CACHE_URL: `${origin}/thrud/{key}`, THRUD_CACHE_WRITE: "1" };
    const theirs = { TURBO_API: origin, TURBO_TEAM: "team", TURBO_TOKEN: "none" };
    const cases = tools("clone").map((one) => ({
      ...one,
      env: { ...one.env, ...ours, ...theirs },
      setUp: () => git(one, "clean", "-qxdf"),
    }));
    for (const one of cases) build(one);
    printResults("A fresh clone, restored from nginx", measure(cases, Math.ceil(rounds / 15)), ["Turborepo"]);
  } finally {
    server.kill();
  }
}

export function cold(rounds) {
  const tsconfig = json({ include: ["src"], compilerOptions: { rootDir: "src", outDir: "dist", types: [] } });
  const files = Object.fromEntries(each(PACKAGES, (n) => [`packages/p${n}/tsconfig.json`, tsconfig]));
  const one = thrudWorkspace("cold", { scripts: { build: join(repository, "node_modules/.bin/tsc") } }, files);
  const setUp = () => git(one, "clean", "-qxdf");
  const cases = [
    { ...one, setUp, name: "with the cache" },
    { ...one, setUp, name: "--no-cache", words: one.words.toSpliced(1, 0, "--no-cache") },
  ];
  printResults("A cold build with tsc", measure(cases, Math.ceil(rounds / 30)), ["--no-cache"]);
}
