import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after } from "node:test";

export const EXTENSION = path.join(__dirname, "..");
export const REPOSITORY = path.join(EXTENSION, "../..");

/** The real verifier: `CAESAR`, or what `cargo build` made. */
export const CAESAR = path.resolve(
  process.env.CAESAR ?? path.join(REPOSITORY, "target/debug/caesar"),
);

const SCRATCH = fs.mkdtempSync(path.join(tmpdir(), "caesar vscode "));
after(() => {
  fs.rmSync(SCRATCH, { recursive: true });
});

export function emptyFolder(): string {
  return fs.mkdtempSync(path.join(SCRATCH, "case"));
}

export function write(file: string, content: string | Uint8Array, mode = 0o755): string {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, content, { mode });
  return file;
}

export function verify(input: string, command = CAESAR) {
  const result = spawnSync(command, ["verify", "-"], { input, encoding: "utf8" });
  if (result.error) {
    throw new Error(`cannot run ${command}; run \`cargo build\` first`, { cause: result.error });
  }
  return result;
}
