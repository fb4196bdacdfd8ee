/** Starts, stops and talks to `caesar lsp`. */

import { execFile } from "node:child_process";
import { promisify } from "node:util";
import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  ExecuteCommandRequest,
  LanguageClient,
  State,
} from "vscode-languageclient/node";
import { findBinary } from "./binary";
import type { Report } from "./status";
import { LANGUAGE, type StatusView } from "./view";

const PROBE_TIMEOUT_MS = 20_000;

export class Server {
  private client: LanguageClient | undefined;
  /** Starts and stops run one after another, so that there is never a second server. */
  private transitions = Promise.resolve();

  constructor(
    private readonly extensionFolder: string,
    private readonly view: StatusView,
    private readonly log: vscode.OutputChannel,
  ) {}

  restart(): Promise<void> {
    void this.stop();
    return this.enqueue(() => this.start());
  }

  stop(): Promise<void> {
    return this.enqueue(async () => {
      const { client } = this;
      this.client = undefined;
      // The client ends a server that does not answer, and then throws.
      await client?.dispose().catch((error: unknown) => {
        this.log.appendLine(String(error));
      });
    });
  }

  async verify(document: vscode.TextDocument): Promise<void> {
    await this.transitions;
    if (!this.client?.isRunning()) {
      await this.restart();
    }
    await this.client?.sendRequest(ExecuteCommandRequest.type, {
      command: "caesar.verify",
      arguments: [this.client.code2ProtocolConverter.asUri(document.uri)],
    });
  }

  async sendPreferences(): Promise<void> {
    await this.transitions;
    if (this.client?.isRunning()) {
      const settings = { caesar: preferences() };
      await this.client.sendNotification(DidChangeConfigurationNotification.type, { settings });
    }
  }

  private enqueue(transition: () => Promise<void>): Promise<void> {
    this.transitions = this.transitions.then(transition).catch((error: unknown) => {
      this.view.reset({ serverRuns: false });
      void this.complain(error instanceof Error ? error.message : String(error));
    });
    return this.transitions;
  }

  private async start(): Promise<void> {
    // In an untrusted workspace these hold the user's values only: see `restrictedConfigurations`.
    const settings = vscode.workspace.getConfiguration("caesar.server");
    const [folder] = vscode.workspace.isTrusted ? (vscode.workspace.workspaceFolders ?? []) : [];
    const binary = findBinary({
      configured: settings.get("path", ""),
      extensionFolder: this.extensionFolder,
      workspaceFolder: folder?.uri.fsPath,
      env: process.env,
    });
    const args = ["lsp", ...settings.get<string[]>("arguments", [])];
    this.log.appendLine(`Starting ${JSON.stringify([binary, ...args])}`);
    await probe(binary, args);

    const client = this.createClient(binary, args);
    await client.start();
    this.client = client;
  }

  private createClient(command: string, args: string[]): LanguageClient {
    const client = new LanguageClient(
      "caesar",
      "Caesar",
      { command, args },
      {
        // Not every scheme: the old side of a diff would be verified too.
        documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: LANGUAGE })),
        outputChannel: this.log,
        initializationOptions: preferences,
      },
    );
    client.registerFeature({
      fillClientCapabilities(capabilities) {
        capabilities.experimental = { caesarStatus: true };
      },
      getState: () => ({ kind: "static" }),
      initialize: () => undefined,
      clear: () => undefined,
    });
    client.onNotification("caesar/status", (report: Report) => {
      this.view.show(report);
    });
    client.onDidChangeState(({ newState }) => {
      this.view.reset({ serverRuns: newState !== State.Stopped });
    });
    return client;
  }

  private async complain(message: string): Promise<void> {
    this.log.appendLine(message);
    const choice = await vscode.window.showErrorMessage(message, "Open Settings", "Try Again");
    if (choice === "Open Settings") {
      await vscode.commands.executeCommand("workbench.action.openSettings", "caesar.server");
    } else if (choice === "Try Again") {
      await this.restart();
    }
  }
}

/** The settings that the server reads, and that change without a restart. */
function preferences(): object {
  const settings = vscode.workspace.getConfiguration("caesar");
  return { verifyOn: settings.get("verifyOn"), explain: settings.get("explain") };
}

/** Turns a missing library or a wrong argument into one message instead of a series of crashes. */
async function probe(command: string, args: string[]): Promise<void> {
  try {
    await promisify(execFile)(command, [...args, "--help"], { timeout: PROBE_TIMEOUT_MS });
  } catch (error) {
    const { stderr, message } = error as Error & { stderr?: string };
    const [reason] = (stderr?.trim() || message).replace(/^error: /, "").split("\n");
    throw new Error(`Caesar cannot start: ${reason ?? ""}`, { cause: error });
  }
}
