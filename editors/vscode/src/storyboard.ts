// The panel that shows a storyboard's pages.

import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";

import * as vscode from "vscode";

/** The program names the others `page-2.png` and so on. */
export const FIRST_PAGE = "page.png";

/** Shows the pages in `folder`, which is deleted when the panel is closed. */
export function showPages(title: string, folder: string): vscode.WebviewPanel {
  const options = { localResourceRoots: [vscode.Uri.file(folder)] };
  const panel = vscode.window.createWebviewPanel("foreigners.storyboard", title, vscode.ViewColumn.Beside, options);
  panel.onDidDispose(() => {
    rmSync(folder, { recursive: true, force: true });
  });
  const pageNumber = (name: string): number => Number(/\d+/.exec(name)?.[0] ?? 1);
  const names = readdirSync(folder).sort((one, other) => pageNumber(one) - pageNumber(other));
  const images = names.map((name) => {
    const source = panel.webview.asWebviewUri(vscode.Uri.file(join(folder, name))).toString();
    return `<img src="${source.replaceAll('"', "%22")}" alt="Page ${String(pageNumber(name))}" width="100%">`;
  });
  panel.webview.html = `<!DOCTYPE html>
<html lang="en">
<head><meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src ${panel.webview.cspSource}"></head>
<body>${images.join("\n")}</body>
</html>`;
  return panel;
}
