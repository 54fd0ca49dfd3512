import { fs, path } from "../../../support/system/node.js";

const BLOCK = 512;

/** The fields of package.json that packing uses. */
interface PackedManifest {
  readonly files: readonly string[];
  readonly scripts?: object;
}

/** Packs a built package. `npm pack` may be missing, and would run its `prepare` script, which needs the source. */
export function tarballOf(root: string, { scripts: _, ...manifest }: PackedManifest): Buffer {
  const blocks: Buffer[] = [];
  const add = (name: string, bytes: Buffer) => {
    const padding = Buffer.alloc((BLOCK - (bytes.length % BLOCK)) % BLOCK);
    blocks.push(headerOf(`package/${name}`, bytes.length), bytes, padding);
  };
  const addAll = (name: string) => {
    const file = path.join(root, name);
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    if (stats?.isDirectory()) for (const child of fs.readdirSync(file).sort()) addAll(`${name}/${child}`);
    else if (stats) add(name, fs.readFileSync(file));
  };
  add("package.json", Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`));
  for (const name of ["README.md", "LICENSE", ...manifest.files]) addAll(name);
  return process.getBuiltinModule("node:zlib").gzipSync(Buffer.concat([...blocks, Buffer.alloc(2 * BLOCK)]));
}

/** Returns a ustar header. It has no time or owner, so the same files always produce the same tarball. */
function headerOf(name: string, size: number): Buffer {
  const header = Buffer.alloc(BLOCK);
  const octal = (value: number, at: number, width: number) =>
    header.write(value.toString(8).padStart(width - 1, "0"), at);
  header.write(name, 0, 100);
  octal(0o644, 100, 8);
  octal(size, 124, 12);
  octal(0, 136, 12);
  // The checksum is computed with spaces in its own field. The "0" after them is the type flag of a regular file.
  header.write("        0", 148);
  header.write("ustar\x0000", 257);
  octal(
    header.reduce((sum, byte) => sum + byte),
    148,
    7,
  );
  header[154] = 0;
  return header;
}
