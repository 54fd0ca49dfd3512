// One request to the shared store. It uses node:http, because `fetch` turns a redirected PUT into a GET that reports 200.
import type { ClientRequest, IncomingMessage } from "node:http";
import { fs } from "../../../support/system/node.js";

const SECONDS_WITHOUT_PROGRESS = 10;
const MAX_REDIRECTS = 5;

export interface StoreRequest {
  readonly url: URL;
  readonly authorization: string | undefined;
  /** The file to upload. Without it, the request is a GET. */
  readonly file?: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly signal: AbortSignal;
}

/** Resolves to the response, after following the redirects that keep the request's meaning. */
export async function send(first: StoreRequest): Promise<IncomingMessage> {
  let request = first;
  for (let count = 0; ; count++) {
    const response = await sendOnce(request);
    const { location } = response.headers;
    const followed = request.file ? [307, 308] : [301, 302, 303, 307, 308];
    if (!followed.includes(response.statusCode ?? 0) || !location || count === MAX_REDIRECTS) return response;
    response.destroy();
    const url = new URL(location, request.url);
    if (url.protocol !== "https:" && url.protocol !== request.url.protocol)
      throw new Error(`it redirects to ${url.protocol.slice(0, -1)}`);
    // The token is for the store alone.
    request = { ...request, url, authorization: url.origin === first.url.origin ? first.authorization : undefined };
  }
}

function sendOnce(settings: StoreRequest): Promise<IncomingMessage> {
  const { url, authorization, file, signal } = settings;
  const headers = {
    ...settings.headers,
    ...(authorization && { authorization }),
    ...(file && { "content-type": "application/octet-stream", "content-length": fs.statSync(file).size }),
  };
  const { request: start } =
    url.protocol === "https:" ? process.getBuiltinModule("node:https") : process.getBuiltinModule("node:http");
  return new Promise((resolve, reject) => {
    const request = start(url, { method: file ? "PUT" : "GET", headers, signal });
    let response: IncomingMessage | undefined;
    failWithoutProgress(request, (error) => (response ?? request).destroy(error));
    request.on("response", (received) => {
      response = received;
      resolve(received);
    });
    request.on("error", (error: NodeJS.ErrnoException) => {
      // A server may close an idle connection just as it is used again.
      if (!response && request.reusedSocket && error.code === "ECONNRESET") resolve(sendOnce(settings));
      else reject(error);
    });
    if (!file) return void request.end();
    const source = fs.createReadStream(file).on("error", (error) => request.destroy(error));
    source.pipe(request.on("close", () => source.destroy()));
  });
}

/** Counts seconds rather than reading the clock, so that a task which blocks the process does not use up the time. */
function failWithoutProgress(request: ClientRequest, fail: (error: Error) => void): void {
  let [seconds, lastBytes] = [0, 0];
  const timer = setInterval(() => {
    const { bytesRead = 0, bytesWritten = 0 } = request.socket ?? {};
    seconds = bytesRead + bytesWritten === lastBytes ? seconds + 1 : 1;
    lastBytes = bytesRead + bytesWritten;
    if (seconds >= SECONDS_WITHOUT_PROGRESS)
      fail(new Error(`nothing has moved for ${SECONDS_WITHOUT_PROGRESS} seconds`));
  }, 1000);
  request.on("close", () => clearInterval(timer));
}
