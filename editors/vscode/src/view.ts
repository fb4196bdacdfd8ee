/** Shows statuses in the gutter and in the status bar. */

import * as vscode from "vscode";
import { describe, type Procedure, proceduresAt, type Report, STATUSES, summarise } from "./status";

export const LANGUAGE = "heyvl";

/** How long marks wait for the server after an edit, so that they do not flicker while typing. */
const GRACE_MS = 400;

export class StatusView implements vscode.Disposable {
  private readonly reports = new Map<string, Report>();
  private readonly item = vscode.window.createStatusBarItem(
    "status",
    vscode.StatusBarAlignment.Left,
  );
  private readonly marks;
  private readonly listeners;
  private serverRuns = true;
  private grace: NodeJS.Timeout | undefined;

  constructor(extension: vscode.Uri) {
    this.item.name = "Caesar";
    this.marks = STATUSES.map((status) => ({
      status,
      decoration: vscode.window.createTextEditorDecorationType({
        gutterIconPath: vscode.Uri.joinPath(extension, "icons", `${status}.svg`),
        gutterIconSize: "75%",
      }),
    }));
    const draw = this.draw.bind(this);
    this.listeners = [
      vscode.window.onDidChangeActiveTextEditor(draw),
      vscode.window.onDidChangeVisibleTextEditors(draw),
      vscode.workspace.onDidOpenTextDocument(draw),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => {
        this.reports.delete(uri.toString());
        this.draw();
      }),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (document.languageId === LANGUAGE) {
          this.grace ??= setTimeout(draw, GRACE_MS);
        }
      }),
    ];
    this.draw();
  }

  show(report: Report): void {
    const uri = vscode.Uri.parse(report.uri).toString();
    const document = vscode.workspace.textDocuments.find((open) => open.uri.toString() === uri);
    // A report can cross an edit, or the closing of its file.
    if (document?.version === report.version) {
      this.reports.set(uri, report);
      this.draw();
    }
  }

  /** No verdict outlives the server that gave it. */
  reset({ serverRuns }: { serverRuns: boolean }): void {
    this.serverRuns = serverRuns;
    this.reports.clear();
    this.draw();
  }

  dispose(): void {
    clearTimeout(this.grace);
    const decorations = this.marks.map(({ decoration }) => decoration);
    vscode.Disposable.from(this.item, ...decorations, ...this.listeners).dispose();
  }

  private draw(): void {
    clearTimeout(this.grace);
    this.grace = undefined;
    for (const editor of vscode.window.visibleTextEditors) {
      this.drawGutter(editor);
    }
    this.drawStatusBar(vscode.window.activeTextEditor?.document);
  }

  private drawGutter(editor: vscode.TextEditor): void {
    const procedures = this.procedures(editor.document);
    for (const { status, decoration } of this.marks) {
      const starts = procedures
        .filter((procedure) => procedure.status === status)
        .map(({ range: { start } }) => new vscode.Position(start.line, start.character));
      editor.setDecorations(
        decoration,
        starts.map((start) => new vscode.Range(start, start)),
      );
    }
  }

  private drawStatusBar(document: vscode.TextDocument | undefined): void {
    if (document?.languageId !== LANGUAGE) {
      this.item.hide();
      return;
    }
    if (this.serverRuns) {
      const procedures = this.procedures(document);
      const unproved = procedures.filter(({ status }) => status !== "verified");
      this.item.text = summarise(procedures);
      this.item.tooltip = [...unproved.map(describe), "Click to verify the file."].join("\n");
      this.item.command = "caesar.verifyFile";
    } else {
      this.item.text = "$(warning) Caesar: not running";
      this.item.tooltip = "Click to start the server.";
      this.item.command = "caesar.restartServer";
    }
    this.item.show();
  }

  private procedures(document: vscode.TextDocument): Procedure[] {
    return proceduresAt(this.reports.get(document.uri.toString()), document.version);
  }
}
