// Reads the log of `strace -f -y -xx -z`, which has one line for each call that succeeded, with all text in hexadecimal.
import { fs, path } from "../../../support/system/node.js";

const TEXT = String.raw`((?:\\x[\da-f]{2})*)`;
/** With `-y`, the descriptor that a call returns is followed by the real path of its file. */
const OPEN = new RegExp(String.raw`^\d+ +(open|openat|openat2|creat)\((.*)\) += \d+<${TEXT}`);
const EXECUTE = new RegExp(String.raw`^(\d+) +execve\("${TEXT}"`);
const WORKING_FOLDER = new RegExp(String.raw`^(\d+) +openat2?\(AT_FDCWD<${TEXT}>`);

/** Returns the files that were read or executed since byte `start` of a log, without those that were written first. */
export function filesRead(log: string, start: number): string[] {
  const [read, written] = [new Set<string>(), new Set<string>()];
  /** A program's relative path is completed by the next call of its process that shows the working folder. */
  const executed = new Map<string | undefined, string>();
  const noteRead = (file: string) => written.has(file) || read.add(file);
  for (const line of linesFrom(log, start)) {
    const [, pid, folder] = WORKING_FOLDER.exec(line) ?? [];
    if (executed.has(pid)) noteRead(path.resolve(decode(folder), executed.get(pid) as string));
    executed.delete(pid);
    const [, executor, program] = EXECUTE.exec(line) ?? [];
    if (executor && decode(program).startsWith("/")) noteRead(decode(program));
    else if (executor) executed.set(executor, decode(program));
    const [, call, flags = "", file] = OPEN.exec(line) ?? [];
    if (!call || /O_DIRECTORY|O_PATH/.test(flags)) continue;
    if (call === "creat" || /O_TRUNC|O_EXCL/.test(flags)) written.add(decode(file));
    else if (!flags.includes("O_WRONLY")) noteRead(decode(file));
  }
  return [...read];
}

/** The log grows while it is read, since strace also lists the calls that read it. */
function* linesFrom(log: string, start: number): Generator<string> {
  const descriptor = fs.openSync(log, "r");
  try {
    const buffer = Buffer.allocUnsafe(1024 * 1024);
    let rest = "";
    for (let position = start, end = fs.fstatSync(descriptor).size; position < end; position += buffer.length) {
      const lines = (rest + buffer.toString("latin1", 0, fs.readSync(descriptor, buffer, { position }))).split("\n");
      rest = lines.pop() as string;
      yield* lines;
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

function decode(text = ""): string {
  return Buffer.from(text.replaceAll("\\x", ""), "hex").toString();
}
