import type { IncomingMessage } from "node:http";
import { fs } from "../../../support/system/node.js";
import { messageOf } from "../../../support/text/escape.js";
import { MAX_FILE_BYTES, MAX_HEADER_BYTES } from "../entry/header.js";
import type { StoreSettings } from "../settings.js";
import { send } from "./http.js";
import type { EntryStore } from "./store.js";

/** Turborepo's server answers 400 to a request without a token. */
const REFUSALS = [400, 401, 403, 405];
const CHECK_TOKEN = "Check THRUD_CACHE_TOKEN.";

/** A fault of the shared store. Its message is the same for every key, so that a run prints it once. */
export class StoreFault extends Error {}

/** A server that answers a plain GET and PUT. After a fault that would only repeat, it is not asked again. */
export class SharedStore implements EntryStore {
  readonly name = "the shared cache";
  private isReadable = true;
  private isWritable: boolean;
  private readonly authorization: string | undefined;

  /** @param newFile Returns a path to download to. */
  constructor(
    private readonly address: string,
    { token, writesShared }: StoreSettings,
    private readonly newFile: () => string,
    private readonly signal: AbortSignal,
  ) {
    this.isWritable = writesShared;
    this.authorization = token?.includes(":")
      ? `Basic ${Buffer.from(token).toString("base64")}`
      : token && `Bearer ${token}`;
  }

  async get(key: string): Promise<string | undefined> {
    if (!this.isReadable) return undefined;
    const response = await this.request(key).catch((error) => this.stop(error));
    const { statusCode = 0 } = response;
    if (statusCode === 200) return this.download(response);
    discard(response);
    if (statusCode === 404) return undefined;
    const isRefused = REFUSALS.includes(statusCode);
    if (isRefused) this.isReadable = this.isWritable = false;
    throw new StoreFault(
      `${this.name} answers ${statusCode}${isRefused ? `, and is not asked again. ${CHECK_TOKEN}` : ""}`,
    );
  }

  async put(key: string, file: string): Promise<void> {
    if (!this.isWritable) return;
    const tooLarge = new StoreFault(`an entry is too large for ${this.name}. Raise the server's limit.`);
    const response = await this.request(key, file).catch((error: NodeJS.ErrnoException) => {
      // A server that refuses a long body may close the connection while it is being sent.
      if (error.code === "EPIPE" || error.code === "ECONNRESET") throw tooLarge;
      return this.stop(error);
    });
    discard(response);
    const { statusCode = 0 } = response;
    if ((statusCode >= 200 && statusCode < 300) || statusCode === 409) return;
    if (statusCode === 413) throw tooLarge;
    const isRefused = REFUSALS.includes(statusCode);
    if (isRefused) this.isWritable = false;
    const consequence = isRefused
      ? ` to an upload, and is sent no more. ${CHECK_TOKEN}`
      : statusCode < 400
        ? " to an upload"
        : "";
    throw new StoreFault(`${this.name} answers ${statusCode}${consequence}`);
  }

  private request(key: string, file?: string): Promise<IncomingMessage> {
    const url = new URL(this.address.replaceAll("{key}", key));
    // In its signing mode, Turborepo's server hides an entry that came without this header.
    const headers = file ? { "x-artifact-tag": key } : undefined;
    return send({ url, authorization: this.authorization, file, headers, signal: this.signal });
  }

  private async download(response: IncomingMessage): Promise<string> {
    const file = this.newFile();
    const descriptor = fs.openSync(file, "w");
    const chunks: AsyncIterator<Buffer> = response[Symbol.asyncIterator]();
    const next = () =>
      chunks.next().catch((error: NodeJS.ErrnoException) => {
        if (error.code === "ECONNRESET") throw new StoreFault(`${this.name} has sent only part of an entry`);
        return this.stop(error);
      });
    try {
      for (let chunk = await next(), size = 0; !chunk.done; chunk = await next()) {
        size += chunk.value.length;
        if (size > MAX_FILE_BYTES + MAX_HEADER_BYTES) throw new StoreFault(`${this.name} has sent more than 8 GB`);
        fs.writeFileSync(descriptor, chunk.value);
      }
      return file;
    } finally {
      response.destroy();
      fs.closeSync(descriptor);
    }
  }

  private stop(error: unknown): never {
    this.isReadable = this.isWritable = false;
    const cause = messageOf(error) || Object(error).code;
    throw new StoreFault(`${this.name} is not asked again in this run: ${cause}`);
  }
}

/** A connection can be used again only if its request was sent whole and its short answer has been read. */
function discard(response: IncomingMessage): void {
  response.on("error", () => {}).resume();
  setImmediate(() => (response.complete && !response.socket?.writableLength ? undefined : response.destroy()));
}
