import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { findBinary, type Search } from "../src/binary";
import { emptyFolder, write } from "./support";

function machine() {
  const root = emptyFolder();
  const search: Search = {
    configured: "",
    extensionFolder: path.join(root, "extension"),
    workspaceFolder: path.join(root, "workspace"),
    env: { PATH: path.join(root, "path") },
  };
  return {
    install: (file: string, mode?: number) => write(path.join(root, file), "", mode),
    find: (changes?: Partial<Search>) => findBinary({ ...search, ...changes }),
  };
}

test("the setting comes before the bundle, and the bundle before the PATH", () => {
  const { install, find } = machine();
  const onPath = install("path/caesar");
  assert.equal(find(), onPath);
  const bundled = install("extension/bin/caesar");
  assert.equal(find(), bundled);
  const configured = install("elsewhere/my caesar");
  assert.equal(find({ configured }), configured);
  assert.equal(find({ configured: "caesar" }), onPath);
});

test("without a binary, the message says how to get one", () => {
  assert.throws(() => machine().find(), /cargo install.*caesar\.server\.path/);
});

test("a wrong setting is reported, and no other binary is taken", () => {
  const { install, find } = machine();
  const folder = path.dirname(install("path/caesar"));
  for (const configured of ["missing", install("plain", 0o644), folder]) {
    assert.throws(() => find({ configured }), /not an executable file/);
  }
});

test("a relative path needs a trusted folder", () => {
  const { install, find } = machine();
  const built = install("workspace/target/caesar");
  assert.equal(find({ configured: "target/caesar" }), built);
  assert.throws(() => find({ configured: "target/caesar", workspaceFolder: undefined }), /trusted/);
});

test("~ is the home folder", () => {
  const { install, find } = machine();
  const own = install("home/caesar");
  process.env.HOME = path.dirname(own);
  assert.equal(find({ configured: "~/caesar" }), own);
});
