import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { COPY, cached, mockStore, nginx, serve } from "../../helpers/caches.js";
import { lacks } from "../../helpers/processes.js";
import { scratch } from "../../helpers/scratch.js";
import { freePort } from "../../helpers/services.js";

const TWO = `${COPY} @command("test") @needs("build") @inputs("src") @cache() test() { this.mode; } @option("--mode <m>") mode;`;
const both = (env) => cached(TWO).how("test", env);
const [RAN, RESTORED] = ["ran build, ran test", "restored build, restored test"];
const answering = (status, method) => (request, response) =>
  (!method || request.method === method) && response.writeHead(status).end("hunter2");

describe.skipIf(lacks("nginx"))("nginx", () => {
  test.concurrent("serves what another checkout has uploaded, and only those with the token upload", async (context) => {
    const { THRUD_CACHE_URL } = await nginx(context);
    const writing = (THRUD_CACHE_TOKEN) => ({ THRUD_CACHE_URL, THRUD_CACHE_WRITE: "1", THRUD_CACHE_TOKEN });
    expect(await both({ THRUD_CACHE_URL, THRUD_CACHE_TOKEN: "ci:hunter2" })).toBe(RAN);
    expect(await both(writing("ci:wrong"))).toBe(
      `${RAN}, warning: the shared cache answers 401 to an upload, and is sent no more. Check THRUD_CACHE_TOKEN.`,
    );
    expect(await both(writing("ci:hunter2"))).toBe(RAN);
    const { how, edit, read } = cached(TWO);
    expect([await how("test", { THRUD_CACHE_URL }), read("dist/a")]).toEqual([RESTORED, "1"]);
    await edit("rm -r dist .thrud/state");
    expect(await how("test"), "what was fetched is kept locally").toBe(RESTORED);
  });

  test.concurrent("refuses an entry that is too large, and takes the next", async (context) => {
    const { THRUD_CACHE_URL, cwd } = await nginx(context, "100k");
    const { how, edit } = cached(TWO);
    await edit("head -c 8000000 /dev/urandom > src/a");
    const env = { THRUD_CACHE_URL, THRUD_CACHE_WRITE: "1", THRUD_CACHE_TOKEN: "ci:hunter2" };
    expect(await how("test", env)).toBe(
      `${RAN}, warning: an entry is too large for the shared cache. Raise the server's limit.`,
    );
    expect(await edit(`ls ${cwd}/store/team | wc -l`)).toBe("2");
  });
});

// It is a download of 94 MB, so it runs only where CACHE_SERVER names a node_modules that has it.
test.skipIf(!process.env.CACHE_SERVER).for([{}, { TURBO_REMOTE_CACHE_SIGNATURE_KEY: "key" }])(
  "turborepo-remote-cache with %j",
  async (more, context) => {
    const port = await freePort();
    const storage = { STORAGE_PROVIDER: "local", STORAGE_PATH: scratch(), STORAGE_PATH_USE_TMP_FOLDER: "false" };
    const settings = { HOST: "127.0.0.1", PORT: `${port}`, TURBO_TOKEN: "secret", ...storage, ...more };
    await serve(context, port, [join(process.env.CACHE_SERVER, ".bin/turborepo-remote-cache")], {
      cwd: scratch(),
      env: settings,
    });
    const THRUD_CACHE_URL = `http://127.0.0.1:${port}/v8/artifacts/{key}?slug=team`;
    const env = { THRUD_CACHE_URL, THRUD_CACHE_WRITE: "1", THRUD_CACHE_TOKEN: "secret" };
    expect([await both(env), await both(env)]).toEqual([RAN, RESTORED]);
    expect(await both({ THRUD_CACHE_URL })).toMatch(
      /^ran build, ran test, warning: the shared cache answers 40[01], and is not asked again/,
    );
  },
);

test.concurrent("without THRUD_CACHE_WRITE nothing is uploaded, and an upload has a type and a length", async (context) => {
  const { env, requests } = await mockStore(context);
  await both({ ...env, THRUD_CACHE_WRITE: "" });
  expect(requests.map(({ method }) => method)).toEqual(["GET", "GET"]);
  await both({ ...env, THRUD_CACHE_TOKEN: "hunter2" });
  expect(requests.at(-1)).toMatchObject({
    method: "PUT",
    url: expect.stringMatching(/^\/c\/[\da-f]{64}$/),
    authorization: "Bearer hunter2",
    "content-type": "application/octet-stream",
    "content-length": expect.stringMatching(/^\d+$/),
  });
});

test.concurrent("a store that never replaces an entry serves runs that read different options", async (context) => {
  const { env } = await mockStore(context);
  for (const result of ["ran test", "restored test"]) {
    for (const line of ["test", "test --mode b"]) expect(await cached(TWO).how(line, env)).toContain(result);
  }
  expect(await cached(TWO).how("-B test", env)).toBe(RAN);
});

test.concurrent.for([
  ["hangs", () => true, /nothing has moved for 10 seconds/, 1],
  [
    "hangs in a body",
    (_, response) => response.writeHead(200).write("x") || true,
    /nothing has moved for 10 seconds/,
    1,
  ],
  ["drops the connection", (request) => request.socket.destroy(), /is not asked again in this run/, 1],
  [
    "cuts a body",
    (request, response) =>
      request.method === "GET" &&
      (response.writeHead(200, { "content-length": 99 }).write("x", () => response.destroy()) || true),
    /has sent only part of an entry/,
  ],
  ["answers 401", answering(401), /answers 401, and is not asked again/, 1],
  ["answers 500", answering(500), /answers 500$/],
  ["answers 413", answering(413, "PUT"), /too large/],
  ["answers 405", answering(405, "PUT"), /answers 405 to an upload, and is sent no more/, 3],
  [
    "redirects for ever",
    (request, response) => request.method === "GET" && response.writeHead(302, { location: request.url }).end(),
    /answers 302$/,
  ],
  [
    "turns an upload into a GET",
    (request, response) => request.method === "PUT" && response.writeHead(303, { location: request.url }).end(),
    /answers 303 to an upload$/,
  ],
])("a store that %s costs one warning", async ([, fault, message, requests], context) => {
  const mock = Object.assign(await mockStore(context), { fault });
  const result = await both({ ...mock.env, THRUD_CACHE_TOKEN: "hunter2" });
  expect(result.split(", warning: ")).toEqual([RAN, expect.stringMatching(message)]);
  expect(result).not.toContain("hunter2");
  if (requests) expect(mock.requests).toHaveLength(requests);
});

test.concurrent.for([
  ["garbage", () => "<html>Sign in</html>"],
  ["a torn entry", (entry) => Buffer.concat([entry.subarray(0, 50), entry])],
])("%s with status 200 is a miss, and is not kept", async ([, bodyFor], context) => {
  const mock = await mockStore(context);
  await cached().how("build", mock.env);
  mock.fault = (request, response, entry) => request.method === "GET" && response.end(bodyFor(entry));
  const { how, edit } = cached();
  expect(await how("build", mock.env)).toBe(
    'ran build, warning: the entry for "build" in the shared cache is damaged, so it is not used',
  );
  await edit("rm -r dist");
  expect(await how("build", mock.env)).toBe("restored build");
});

test.concurrent("a 307 is followed in both directions, and the token stays with the store", async (context) => {
  const [front, back] = [await mockStore(context), await mockStore(context)];
  front.fault = (request, response) => response.writeHead(307, { location: back.origin + request.url }).end();
  const env = { ...front.env, THRUD_CACHE_TOKEN: "hunter2" };
  expect([await both(env), await both(env)]).toEqual([RAN, RESTORED]);
  expect(back.requests.filter(({ authorization }) => authorization)).toEqual([]);
});

test.concurrent("a port on which nothing listens costs one warning", async () => {
  const THRUD_CACHE_URL = `http://user:hunter2@127.0.0.1:${await freePort()}/{key}`;
  expect(await both({ THRUD_CACHE_URL })).toMatch(/^ran build, ran test, warning: [^,]*ECONNREFUSED[^,@]*$/);
});

test.concurrent("a dry run asks the shared store, and keeps nothing", async (context) => {
  const { env } = await mockStore(context);
  await cached().how("build", env);
  const { said, has } = cached();
  expect(await said("-n build", { env })).toEqual(["would restore build (it has not run yet)"]);
  expect([has("dist"), has(".thrud/outputs"), has(".thrud/state")]).toEqual([false, false, false]);
});
