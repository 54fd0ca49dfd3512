import { createHash, createHmac } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { brotliCompressSync, brotliDecompressSync } from "node:zlib";
import { builder } from "./builds.js";
import { launch, until } from "./processes.js";
import { scratch } from "./scratch.js";
import { freePort } from "./services.js";

/** Copies `src` to `dist`, and says so on both streams. */
export const COPY = `@command("build") @inputs("src") @outputs("dist", { clean: "all" }) @cache()
  async build() { await this.sh({ quiet: true })\`cp -a src dist; echo out; echo err >&2\`; }`;

/** A project with `how(line)`, which tells whether each task of a run ran or was restored or skipped. */
export function cached(members = COPY, files = { "src/a": "1" }, above = "") {
  const project = builder(members, files, above);
  const how = async (line = "build", env = {}) => {
    const { exitCode, stdout, stderr } = await project.thrud(`--trace ${line}`, { env });
    if (exitCode !== 0) throw new Error(`thrud ${line} exited ${exitCode}\n${stdout}${stderr}`);
    const words = { "[start]": "ran", "[skip]": "skipped", restored: "restored" };
    const steps = [...stderr.matchAll(/^(\[start\]|\[skip\]|restored) (\S+)/gm)].map(
      ([, word, name]) => `${words[word]} ${name}`,
    );
    return [...steps, ...(stderr.match(/^(warning:|\[cache\]).*/gm) ?? [])].join(", ");
  };
  const store = join(project.cwd, ".thrud/outputs");
  return { ...project, how, entries: () => readdirSync(store).map((name) => join(store, name)) };
}

const MAGIC = Buffer.from("thrud cache entry 1\n");

/** Rewrites an entry with a right checksum. `change` edits the header in place, and may return other file bytes. */
export function forge(file, change, secret) {
  const payload = brotliDecompressSync(readFileSync(file).subarray(MAGIC.length, -64));
  const end = 4 + payload.readUInt32BE();
  const header = JSON.parse(payload.toString("utf8", 4, end));
  const changed = change(header, payload.subarray(end));
  const json = Buffer.from(JSON.stringify(header));
  const length = Buffer.alloc(4);
  length.writeUInt32BE(json.length);
  const bytes = Buffer.isBuffer(changed) ? changed : payload.subarray(end);
  const body = Buffer.concat([MAGIC, brotliCompressSync(Buffer.concat([length, json, bytes]))]);
  const checksum = createHash("sha256").update(body).digest();
  const signature = secret ? createHmac("sha256", secret).update(checksum).digest() : Buffer.alloc(32);
  writeFileSync(file, Buffer.concat([body, checksum, signature]));
}

/** A store on the loopback address that never replaces an entry. `fault` may answer a request in its place. */
export async function mockStore({ onTestFinished }) {
  const mock = { entries: new Map(), requests: [], fault: undefined };
  const server = createServer(async (request, response) => {
    const key = request.url.slice(-64);
    mock.requests.push({ method: request.method, url: request.url, ...request.headers });
    if (mock.fault?.(request, response, mock.entries.get(key))) return;
    const body = Buffer.concat(await request.toArray());
    if (request.method === "GET")
      return response.writeHead(mock.entries.has(key) ? 200 : 404).end(mock.entries.get(key));
    response.writeHead(mock.entries.has(key) ? 409 : 201).end();
    if (!mock.entries.has(key)) mock.entries.set(key, body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  return Object.assign(mock, { origin, env: { THRUD_CACHE_URL: `${origin}/c/{key}`, THRUD_CACHE_WRITE: "1" } });
}

/** Starts a server, and resolves once its port is open. */
export async function serve({ onTestFinished }, port, words, settings) {
  const { child, done } = launch(words, settings);
  onTestFinished(() => child.kill() && done);
  let isOpen = false;
  await until(() => {
    const socket = connect(port, "127.0.0.1", () => {
      isOpen = true;
      socket.end();
    }).on("error", () => {});
    return isOpen;
  });
}

/** nginx with WebDAV. Anyone may read, and `ci:hunter2` may upload. */
export async function nginx(context, limit = "2g") {
  const port = await freePort();
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path tmp;`);
  const cwd = scratch({
    users: "ci:{PLAIN}hunter2\n",
    "nginx.conf": `daemon off; master_process off; pid pid; error_log stderr; events {}
      http { access_log off; ${temporary.join(" ")}
        server {
          listen 127.0.0.1:${port}; root store; client_max_body_size ${limit};
          location / {
            dav_methods PUT; create_full_put_path on;
            limit_except GET { auth_basic cache; auth_basic_user_file users; }
          }
        }
      }`,
  });
  await serve(context, port, ["nginx", "-p", cwd, "-c", "nginx.conf", "-e", "stderr"]);
  return { cwd, THRUD_CACHE_URL: `http://127.0.0.1:${port}/team/{key}` };
}
