import { describe, expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";
import { lacks } from "../../helpers/processes.js";

const NAMES = ["a b", "a#b", "#c", "c$", "d$$", "col: on", "end:", "t\tb", "wide\u3000space", "p%q=r", "|", "m.c++m"];
const WITH_BACKSLASHES = ["x\\y", "x\\ y", "x\\#y"];
const including = (name) => `#include "${name}"\n`;
const env = { HOME: process.env.HOME, RUSTUP_HOME: process.env.RUSTUP_HOME };

const compiling = (line, files) =>
  builder(
    `@file("out", "main", { depfile: "out.d" }) async out() { console.log("out"); await this.sh\`${line}\`; }`,
    files,
  );

describe.each([
  ["gcc", "-MMD -MP -x c -c main -o out", including, [...NAMES, ...WITH_BACKSLASHES]],
  // clang turns a backslash into a slash, so its depfile names a file that does not exist.
  ["clang", "-MMD -MP -x c -c main -o out", including, NAMES],
  [
    "rustc",
    "--crate-type lib --emit dep-info=out.d,metadata=out main",
    (name) => `const _: (&str, Option<&str>) = (include_str!(r"${name}"), option_env!("UNSET"));\n`,
    [...NAMES, ...WITH_BACKSLASHES],
  ],
])("%s", (compiler, flags, use, names) => {
  test.skipIf(lacks(compiler))("lists files with odd names", async () => {
    const files = { main: names.map(use).join(""), ...Object.fromEntries(names.map((name) => [name, ""])) };
    const { thrud, said, edit } = compiling(`${compiler} ${flags}`, files);
    expect(await thrud("out", { env })).toMatchObject({ exitCode: 0, stderr: expect.not.stringContaining("depfile") });
    expect(await said("out", { env })).toEqual([]);
    for (const name of names) {
      await edit(`echo >> '${name}'`);
      expect([name, await said("out", { env })]).toEqual([name, ["out"]]);
    }
  });
});

test("rustc's comments list variables, and no files", async () => {
  const text = "out: main a\n\nmain:\na:\n\n# env-dep:A=b: c\\\\\n# checksum:blake3=af13 file_len:0 a\nother: b\n";
  const { said, edit } = compiling("cp listed out.d; touch out", { main: "", a: "", b: "", listed: text });
  expect([await said("out"), await said("out")]).toEqual([["out"], []]);
  expect(await said("-n out", { env: { A: "1" } })).toEqual(["would run out (the variable A that it used changed)"]);
  await edit("echo >> b");
  expect(await said("-n out")).toEqual(["would run out (b changed)"]);
});

test.skipIf(lacks("gcc")).each(["../config.h", "deep/../../config.h", "../../lib/../config.h"])(
  "%s from a linked folder leads where the compiler went",
  async (name) => {
    const { said, edit } = compiling("gcc -MMD -x c -c main -o out", {
      main: including("lib/api.h"),
      "vendor/src/api.h": including(name),
      "vendor/src/deep/other.h": "",
      "vendor/config.h": "",
      "config.h": "",
    });
    await edit("ln -s vendor/src lib");
    await said("out");
    await edit("echo >> config.h");
    expect(await said("out")).toEqual([]);
    await edit("echo >> vendor/config.h");
    expect(await said("-n out")).toEqual(["would run out (vendor/config.h changed)"]);
  },
);

test.skipIf(lacks("g++"))("g++ lists the C++20 modules and header units that a source imports", async () => {
  const { thrud, said, edit } = builder(
    `@rule("%.o", "%.cc", { depfile: "%.d" }) async cc({ target, sources }) {
      console.log(target);
      await this.sh\`g++ -std=c++20 -fmodules-ts -MMD -MP -c \${sources} -o \${target}\`;
    }
    @file("gcm.cache/,/sub/,,/my unit.h.gcm", [], { depfile: "unit.d" }) async unit() {
      console.log("unit");
      await this.sh\`g++ -std=c++20 -fmodules-ts -MMD -MF unit.d -x c++-header "sub/../my unit.h"\`;
    }
    @command("all") @needs("gcm.cache/,/sub/,,/my unit.h.gcm", "part.o", "lib.o", "main.o") all() {}`,
    {
      "part.cc": 'module;\n#include "size.h"\nexport module lib:part;',
      "lib.cc": "export module lib;\nexport import :part;",
      "main.cc": 'import lib;\nimport "sub/../my unit.h";',
      "size.h": "",
      "my unit.h": "",
      "sub/other.h": "",
    },
  );
  expect(await thrud("all")).toMatchObject({ exitCode: 0, stderr: expect.not.stringContaining("warning") });
  expect(await said("all")).toEqual([]);
  await edit("echo >> size.h");
  expect([await said("all"), await said("all")]).toEqual([["part.o", "lib.o", "main.o"], []]);
  await edit("echo >> 'my unit.h'");
  expect([await said("all"), await said("all")]).toEqual([["unit", "main.o"], []]);
});

test.skipIf(lacks("clang++"))("clang lists a C++20 module that it is given by name", async () => {
  const precompile = "clang++ -std=c++20 --precompile lib.cppm -o lib.pcm";
  const { said, edit } = compiling("clang++ -std=c++20 -fmodule-file=lib.pcm -MMD -MP -x c++ -c main -o out", {
    main: "import lib;",
    "lib.cppm": "export module lib;",
  });
  await edit(precompile);
  expect([await said("out"), await said("out")]).toEqual([["out"], []]);
  await edit(`echo 'export int a;' >> lib.cppm; ${precompile}`);
  expect(await said("-n out")).toEqual(["would run out (lib.pcm changed)"]);
});
