// What the writer is told when the program cannot do something.

import * as vscode from "vscode";

const INSTALL = "How to Install";
const SETTINGS = "Open Settings";
const DETAILS = "Show Details";

export class Notices {
  constructor(
    private readonly extensionId: string,
    readonly output: vscode.OutputChannel,
  ) {}

  missing(command: string): void {
    const cure =
      "To install it, unpack its package and add the `bin` folder to your PATH, or run " +
      "`cargo install --locked --path .` in its source. If you have it, put its full path in the setting `foreigners.path`.";
    void this.show(`The program \`${command}\` was not found. ${cure}`, [INSTALL, SETTINGS]);
  }

  cannotServe(cause: string): void {
    const cure = "Check the setting `foreigners.options`, or install a newer foreigners.";
    void this.show(`The language server cannot start: ${asText(cause)}. ${cure}`, [INSTALL, SETTINGS]);
  }

  failed(work: string, cause: string): void {
    void this.show(`${work} failed: ${asText(cause)}`, [DETAILS]);
  }

  private async show(message: string, buttons: string[]): Promise<void> {
    const chosen = await vscode.window.showErrorMessage(message, ...buttons);
    if (chosen === INSTALL) {
      await vscode.commands.executeCommand("extension.open", this.extensionId);
    } else if (chosen === SETTINGS) {
      await vscode.commands.executeCommand("workbench.action.openSettings", `@ext:${this.extensionId}`);
    } else if (chosen === DETAILS) {
      this.output.show();
    }
  }
}

/** A notification makes a link of `[text](target)`, and an error may quote that from a script. */
export function asText(words: string): string {
  return words.replaceAll("](", "] (");
}
