/** Copies a `caesar` binary, with the Z3 that it loads, into a platform package. */

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

export function bundleVerifier(binary: string, folder: string): void {
  if (!output(binary, "--version").startsWith("caesar ")) {
    throw new Error(`${binary} is not a caesar binary`);
  }
  fs.mkdirSync(folder);
  fs.copyFileSync(
    binary,
    path.join(folder, process.platform === "win32" ? "caesar.exe" : "caesar"),
  );
  const library = sharedZ3(binary);
  if (library !== undefined) {
    fs.copyFileSync(library, path.join(folder, path.basename(library)));
  }

  const terms = fs.readFileSync(path.join(__dirname, "../../../LICENSE"), "utf8");
  const notice = terms.replace(/^Copyright .*$/m, "Z3: Copyright (c) Microsoft Corporation");
  fs.writeFileSync(path.join(folder, "LICENSE-Z3.txt"), notice);
}

/** The Z3 library that the binary loads, under the name it asks for. None if Z3 is linked in. */
export function sharedZ3(binary: string): string | undefined {
  if (process.platform === "linux") {
    return /^\s*libz3\S* => (.+) \(0x/m.exec(output("ldd", binary))?.[1];
  }
  if (/libz3[.\d]*\.(dylib|dll)/.test(fs.readFileSync(binary, "latin1"))) {
    throw new Error("on this platform, bundle a binary built with `--features vendored`");
  }
  return undefined;
}

function output(command: string, argument: string): string {
  const { error, status, stdout, stderr } = spawnSync(command, [argument], {
    encoding: "utf8",
  });
  if (status !== 0) {
    throw new Error(`cannot run ${command}: ${error?.message ?? stderr.trim()}`);
  }
  return stdout;
}
