/** Finds the verifier. */

import { homedir } from "node:os";
import path from "node:path";
import which from "which";

/** The folder of a platform package that holds the binary, which finds its Z3 beside itself. */
export const BUNDLE_FOLDER = "bin";

export interface Search {
  /** The setting `caesar.server.path`; empty if unset. */
  configured: string;
  extensionFolder: string;
  /** Where a relative path starts. Absent unless the workspace is trusted. */
  workspaceFolder?: string;
  env: NodeJS.ProcessEnv;
}

/** Throws a message for the user if there is no binary. A wrong setting has no fallback. */
export function findBinary(search: Search): string {
  const { configured, env } = search;
  if (configured !== "") {
    const command = executable(expand(configured, search.workspaceFolder), env);
    if (command === null) {
      throw new Error(`caesar.server.path is "${configured}", which is not an executable file.`);
    }
    return command;
  }

  const bundled = executable(path.join(search.extensionFolder, BUNDLE_FOLDER, "caesar"), env);
  if (bundled !== null) {
    return bundled;
  }

  const command = executable("caesar", env);
  if (command === null) {
    throw new Error(
      'The "caesar" command is not on the PATH. Run "cargo install --path ." in Caesar\'s ' +
        "source folder, or name the binary in the setting caesar.server.path.",
    );
  }
  return command;
}

function expand(configured: string, workspaceFolder: string | undefined): string {
  if (/^~[/\\]/.test(configured)) {
    return path.join(homedir(), configured.slice(1));
  }
  if (path.isAbsolute(configured) || path.basename(configured) === configured) {
    return configured;
  }
  if (workspaceFolder === undefined) {
    throw new Error(
      `caesar.server.path is relative ("${configured}"), which needs a trusted folder.`,
    );
  }
  return path.join(workspaceFolder, configured);
}

function executable(name: string, env: NodeJS.ProcessEnv): string | null {
  const found = which.sync(name, { path: env.PATH, nothrow: true });
  // Absolute, since the server starts in the workspace, where a relative name means another file.
  return found === null ? null : path.resolve(found);
}
