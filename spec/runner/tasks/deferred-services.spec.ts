import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";

const server = (name, decorators = "") =>
  `@command("${name}") ${decorators} @service({ line: "up" }) async ${name}() {
    fs.appendFileSync("log", "${name} ");
    if (process.env.BROKEN) throw new Error("no luck");
    await this.sh\`echo up; sleep 30\`;
  }`;
const task = (name, decorators, body = "") =>
  `@command("${name}") ${decorators} async ${name}() { ${body}; fs.appendFileSync("log", "${name} "); }`;

function project(...members) {
  const made = builder(members.join("\n"), { src: "", spec: "", data: "" });
  const ran = (line) => made.edit(`: > log; $THRUD ${line} > /dev/null && cat log`);
  return { ...made, ran };
}

test.concurrent.each(["", "-j 3"])("a service is not started for tasks that are fresh %s", async (flags) => {
  const { ran, edit, said } = project(
    server("db"),
    server("api", '@needs("db") @inputs("src")'),
    task("e2e", '@needs("api") @inputs("spec")'),
  );
  expect(await ran(`${flags} e2e`)).toBe("db api e2e");
  expect(await said("-n e2e")).toEqual([]);
  for (const file of ["spec", "src"]) {
    expect(await ran(`${flags} e2e`)).toBe("");
    await edit(`echo more >> ${file}`);
    expect(await ran(`${flags} e2e`)).toBe("db api e2e");
  }
});

test.concurrent("a service that was put off starts before a task that follows it in @needs", async () => {
  const { ran, edit } = project(
    server("db"),
    task("seed", '@inputs("data")'),
    task("e2e", '@needs("db", "seed") @inputs("spec")'),
  );
  await ran("e2e");
  expect(await ran("e2e")).toBe("");
  await edit("echo more >> data");
  expect(await ran("e2e")).toBe("db seed e2e");
});

test.concurrent("a service that was put off starts when it is invoked, and for an @upToDate test", async () => {
  const { ran } = project(
    server("db"),
    task("e2e", '@needs("db") @inputs("spec")'),
    task("shell", "", 'await this.invoke("db")'),
    task("migrate", '@needs("db") @upToDate(() => true)'),
  );
  await ran("e2e migrate");
  expect(await ran("e2e shell")).toBe("db shell");
  expect(await ran("migrate")).toBe("db");
});

test.concurrent("a service that fails to start late is reported once, and its dependant does not run", async () => {
  const { thrud, read } = project(server("db"), task("e2e", '@needs("db") @inputs("spec")'));
  const { exitCode, stderr } = await thrud("e2e", { env: { BROKEN: "1" } });
  expect([exitCode, read("log"), stderr.match(/no luck/g)?.length]).toEqual([1, "db", 1]);
});
