/** The entry point: connects commands and settings to the server. */

import * as vscode from "vscode";
import { Server } from "./server";
import { LANGUAGE, StatusView } from "./view";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("Caesar");
  const view = new StatusView(context.extensionUri);
  const server = new Server(context.extensionPath, view, log);
  running = server;

  context.subscriptions.push(
    log,
    view,
    vscode.commands.registerCommand("caesar.verifyFile", async (uri?: vscode.Uri) => {
      const document = uri
        ? await vscode.workspace.openTextDocument(uri)
        : vscode.window.activeTextEditor?.document;
      if (document?.languageId === LANGUAGE) {
        await server.verify(document);
      }
    }),
    vscode.commands.registerCommand("caesar.toggleExplanations", toggleExplanations),
    vscode.commands.registerCommand("caesar.restartServer", () => server.restart()),
    vscode.commands.registerCommand("caesar.showLog", () => {
      log.show();
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("caesar.server")) {
        await server.restart();
      } else if (change.affectsConfiguration("caesar")) {
        await server.sendPreferences();
      }
    }),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

async function toggleExplanations(): Promise<void> {
  const settings = vscode.workspace.getConfiguration("caesar");
  // A workspace's value would hide a change to the user's.
  const target =
    settings.inspect("explain")?.workspaceValue === undefined
      ? vscode.ConfigurationTarget.Global
      : vscode.ConfigurationTarget.Workspace;
  await settings.update("explain", !settings.get<boolean>("explain"), target);
}
