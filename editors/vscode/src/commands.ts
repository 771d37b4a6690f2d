// Preview, render and storyboard, for the script in the active editor.

import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { basename, format, join, parse } from "node:path";

import * as vscode from "vscode";

import { asText, type Notices } from "./notices";
import { configuredProgram, run } from "./program";
import { LANGUAGES, type Server } from "./server";
import { FIRST_PAGE, showPages } from "./storyboard";

const PLAY = "Play";

interface Script {
  path: string;
  /** When the cursor's line starts. */
  milliseconds: number;
}

export class Commands implements vscode.Disposable {
  private readonly running = new Set<AbortController>();
  private previewing: AbortController | undefined;
  private board: vscode.WebviewPanel | undefined;

  constructor(
    private readonly server: Server,
    private readonly notices: Notices,
    /** A folder of the extension's own. */
    private readonly storage: string,
  ) {}

  /** A new preview takes the place of the last. */
  async preview(): Promise<void> {
    const script = await this.savedScript();
    if (script) {
      this.previewing?.abort();
      this.previewing = new AbortController();
      const words = ["preview", script.path, "--from", `${String(script.milliseconds)}ms`];
      await this.run("The preview", words, this.previewing);
    }
  }

  async render(): Promise<void> {
    const script = await this.savedScript();
    if (!script) {
      return;
    }
    const { dir, name } = parse(script.path);
    const movie = format({ dir, name, ext: ".mp4" });
    if (await this.runWithProgress("The render", ["render", script.path, "-o", movie])) {
      void this.offerToPlay(movie);
    }
  }

  async storyboard(): Promise<void> {
    const script = await this.savedScript();
    if (!script) {
      return;
    }
    mkdirSync(this.storage, { recursive: true });
    const folder = mkdtempSync(join(this.storage, "storyboard-"));
    if (await this.runWithProgress("The storyboard", ["storyboard", script.path, "-o", join(folder, FIRST_PAGE)])) {
      this.board?.dispose();
      this.board = showPages(`Storyboard of ${basename(script.path)}`, folder);
    } else {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  dispose(): void {
    for (const stop of this.running) {
      stop.abort();
    }
    this.board?.dispose();
  }

  /** The script that the active file is part of. The program reads the disk, so all scripts are saved first. */
  private async savedScript(): Promise<Script | undefined> {
    const isScript = (document: vscode.TextDocument): boolean =>
      LANGUAGES.includes(document.languageId) && document.uri.scheme === "file";
    const editor = vscode.window.activeTextEditor;
    if (!editor || !isScript(editor.document)) {
      void vscode.window.showErrorMessage("Open a script first. If it is new, save it as a `.foreigners` file.");
      return undefined;
    }
    for (const document of vscode.workspace.textDocuments.filter(isScript)) {
      if (document.isDirty && !(await document.save())) {
        return undefined;
      }
    }
    const place = await this.server.locate(editor.document, editor.selection.active);
    return place && { path: vscode.Uri.parse(place.script).fsPath, milliseconds: place.milliseconds };
  }

  private async runWithProgress(work: string, words: string[]): Promise<boolean> {
    const title = `${work} is being made`;
    const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
    return vscode.window.withProgress(options, (_, cancellation) => {
      const stop = new AbortController();
      cancellation.onCancellationRequested(() => {
        stop.abort();
      });
      return this.run(work, words, stop);
    });
  }

  /** Whether it succeeded. If not, the writer has been told why, or has stopped it. */
  private async run(work: string, words: string[], stop: AbortController): Promise<boolean> {
    const program = configuredProgram();
    const output = this.notices.output;
    output.appendLine(`> foreigners ${[...words, ...program.options].join(" ")}`);
    this.running.add(stop);
    const outcome = await run(program, words, output.append.bind(output), stop.signal);
    this.running.delete(stop);
    if (outcome.kind === "missing") {
      this.notices.missing(program.command);
    } else if (outcome.kind === "failed") {
      this.notices.failed(work, outcome.firstError);
    }
    return outcome.kind === "done";
  }

  private async offerToPlay(movie: string): Promise<void> {
    if ((await vscode.window.showInformationMessage(`${asText(basename(movie))} is ready.`, PLAY)) === PLAY) {
      await vscode.env.openExternal(vscode.Uri.file(movie));
    }
  }
}
