import { createServer } from "node:net";

/** A port of the loopback address on which nothing listens. */
export function freePort() {
  return new Promise((resolve) => {
    const server = createServer().listen(0, "127.0.0.1", () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });
}

/** `node server.js port [delay]` answers with the file `page`, ends at /quit, and notes its process id in `pids`. */
export const SERVER = `import fs from "node:fs"; import http from "node:http";
  const [port, delay = 0] = process.argv.slice(2).map(Number);
  const page = fs.existsSync("page") ? fs.readFileSync("page", "utf8").trim() : "hello";
  fs.appendFileSync("pids", process.pid + "\\n");
  const server = http.createServer((request, response) => (request.url === "/quit" ? process.exit(5) : response.end(page)));
  setTimeout(() => server.listen(port, "127.0.0.1", () => console.log("\\x1b[1mlisten\\x1b[0ming")), delay);`;

/** Code for a task file: `get(port)` resolves to the server's answer, or to "down", and `serve(this)` runs it. */
export const GET = `const get = (port, path = "") =>
  fetch("http://127.0.0.1:" + port + "/" + path).then((response) => response.text(), () => "down");
  const serve = (task, delay = 0) => task.sh\`node server.js \${PORT} \${delay}\`;`;

/** Those of a project's servers that still run. */
export async function survivors({ edit }) {
  return edit("for pid in $(cat pids); do ps -o stat= -p $pid | grep -v Z; done; true");
}
