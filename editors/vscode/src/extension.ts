// What VS Code calls. It only wires the parts together.

import * as vscode from "vscode";

import { Commands } from "./commands";
import { Notices } from "./notices";
import { LANGUAGES, Server } from "./server";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const notices = new Notices(context.extension.id, vscode.window.createOutputChannel("Foreigners"));
  const server = new Server(notices);
  const commands = new Commands(server, notices, context.globalStorageUri.fsPath);
  running = server;
  context.subscriptions.push(
    commands,
    notices.output,
    vscode.commands.registerCommand("foreigners.preview", () => commands.preview()),
    vscode.commands.registerCommand("foreigners.render", () => commands.render()),
    vscode.commands.registerCommand("foreigners.storyboard", () => commands.storyboard()),
    vscode.commands.registerCommand("foreigners.restart", () => server.restart()),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("foreigners")) {
        await server.restart();
      }
    }),
  );
  // The menus in package.json ask for this.
  await vscode.commands.executeCommand("setContext", "foreigners.languages", LANGUAGES);
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
