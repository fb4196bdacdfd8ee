/** Builds the .vsix: `npm run package -- [--binary FILE] [--out FILE]`. */

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import manifest from "../package.json";
import { BUNDLE_FOLDER } from "../src/binary";
import { bundleVerifier } from "./verifier";

const ROOT = path.join(__dirname, "..");

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: { binary: { type: "string" }, out: { type: "string" } },
  });
  // npm runs scripts in the package's folder, but paths are meant from where the user stands.
  const given = (file: string) => path.resolve(process.env.INIT_CWD ?? ".", file);

  // A fresh folder, so that no package holds what an earlier one bundled.
  const staging = fs.mkdtempSync(path.join(tmpdir(), "caesar-vsix-"));
  try {
    let target;
    if (values.binary !== undefined) {
      bundleVerifier(given(values.binary), path.join(staging, BUNDLE_FOLDER));
      target = `${process.platform}-${process.arch}`;
    }
    await stageExtension(staging);
    const name = `${[manifest.name, target, manifest.version].filter(Boolean).join("-")}.vsix`;
    await createVSIX({
      cwd: staging,
      packagePath: values.out === undefined ? path.join(ROOT, name) : given(values.out),
      target,
      dependencies: false,
      allowMissingRepository: true,
    });
  } finally {
    fs.rmSync(staging, { recursive: true });
  }
}

async function stageExtension(staging: string): Promise<void> {
  for (const entry of ["package.json", "README.md", "icons", "language", "../../LICENSE"]) {
    fs.cpSync(path.join(ROOT, entry), path.join(staging, path.basename(entry)), {
      recursive: true,
    });
  }
  fs.writeFileSync(path.join(staging, ".vscodeignore"), "");
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: ["src/extension.ts"],
    outfile: path.join(staging, manifest.main),
    bundle: true,
    minify: true,
    metafile: true,
    platform: "node",
    target: "node20",
    external: ["vscode"],
  });
  fs.writeFileSync(path.join(staging, "NOTICES.txt"), licences(Object.keys(metafile.inputs)));
}

/** The licence of each npm package that one of the source files belongs to. */
function licences(sources: string[]): string {
  const folders = sources.flatMap((file) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
  const notices = [...new Set(folders)].flatMap((folder) =>
    fs
      .readdirSync(path.join(ROOT, folder))
      .filter((file) => /^licen[cs]e/i.test(file))
      .map((file) => `${folder}\n\n${fs.readFileSync(path.join(ROOT, folder, file), "utf8")}`),
  );
  return notices.join("\n\n");
}

main().catch((error: unknown) => {
  console.error(`error: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
});
