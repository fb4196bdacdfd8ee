import { unzipSync } from "fflate";
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import manifest from "../package.json";
import { sharedZ3 } from "../scripts/verifier";
import { findBinary } from "../src/binary";
import { STATUSES } from "../src/status";
import { CAESAR, emptyFolder, EXTENSION, verify, write } from "./support";

function pack(...flags: string[]) {
  const vsix = path.join(emptyFolder(), "test.vsix");
  const args = ["run", "package", "--", "--out", vsix, ...flags];
  return { vsix, ...spawnSync("npm", args, { cwd: EXTENSION, encoding: "utf8" }) };
}

/** Packs and unpacks the extension, and returns its folder. */
function install(...flags: string[]): string {
  const { vsix, status, stderr } = pack(...flags);
  assert.equal(status, 0, stderr);
  const folder = emptyFolder();
  for (const [name, content] of Object.entries(unzipSync(fs.readFileSync(vsix)))) {
    write(path.join(folder, name), content);
  }
  return path.join(folder, "extension");
}

test("the plain package holds each file that the extension names, and no binary", () => {
  const folder = install();
  const { languages, grammars, snippets } = manifest.contributes;
  const named = [
    manifest.main,
    ...languages.map((language) => language.configuration),
    ...[...grammars, ...snippets].map((part) => part.path),
    ...STATUSES.map((status) => `icons/${status}.svg`),
  ];
  assert.deepEqual(
    named.filter((file) => !fs.existsSync(path.join(folder, file))),
    [],
  );
  assert.ok(!fs.existsSync(path.join(folder, "bin")));
});

test(
  "a platform package verifies without an installed Z3",
  { skip: process.platform !== "linux" },
  () => {
    const extensionFolder = install("--binary", CAESAR);
    const binary = findBinary({ configured: "", extensionFolder, env: { PATH: process.env.PATH } });
    const claim = (bound: string) =>
      `proc p() -> (b: Bool) pre ${bound} post [b] { b = flip(1/2) }`;

    const installedZ3 = sharedZ3(CAESAR);
    if (installedZ3 !== undefined) {
      // As on another machine, the path to the builder's Z3 now leads nowhere.
      const runPath = path.dirname(installedZ3);
      const code = fs.readFileSync(binary, "latin1");
      fs.writeFileSync(binary, code.replaceAll(runPath, `${runPath.slice(0, -1)}?`), "latin1");
      assert.equal(path.dirname(sharedZ3(binary) ?? ""), path.dirname(binary));
    }
    assert.match(verify(claim("0.5"), binary).stdout, /p: Verified/);
    assert.match(verify(claim("0.51"), binary).stdout, /p: Counter-example/);
  },
);

test("a file that is not caesar gives no package", () => {
  for (const file of [path.join(emptyFolder(), "missing"), process.execPath]) {
    const { vsix, status, stderr } = pack("--binary", file);
    assert.equal(status, 1);
    assert.match(stderr, /^error: (cannot run|.* is not a caesar binary)/m);
    assert.ok(!fs.existsSync(vsix));
  }
});

test("an untrusted workspace decides nothing about the server's command", () => {
  const settings = Object.keys(manifest.contributes.configuration.properties);
  assert.deepEqual(
    manifest.capabilities.untrustedWorkspaces.restrictedConfigurations,
    settings.filter((setting) => setting.startsWith("caesar.server.")),
  );
});
