// Stands in for `vscode-languageclient`, which needs all of VS Code. It talks to the real server, through the same
// protocol library.

import { spawn } from "node:child_process";

import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-jsonrpc/node";
import type { MessageConnection } from "vscode-jsonrpc/node";

import { workspace } from "./fake-vscode";

export class LanguageClient {
  private readonly connection: MessageConnection;
  private running = false;

  constructor(_id: string, _name: string, server: { command: string; args: string[]; options: { cwd?: string } }) {
    const child = spawn(server.command, server.args, server.options);
    this.connection = createMessageConnection(
      new StreamMessageReader(child.stdout),
      new StreamMessageWriter(child.stdin),
    );
  }

  async start(): Promise<void> {
    this.connection.listen();
    await this.connection.sendRequest("initialize", { capabilities: {} });
    for (const { uri, languageId, text } of workspace.textDocuments) {
      const textDocument = { uri: uri.toString(), languageId, version: 1, text };
      await this.connection.sendNotification("textDocument/didOpen", { textDocument });
    }
    this.running = true;
  }

  isRunning(): boolean {
    return this.running;
  }

  sendRequest(method: string, parameters: object): Promise<unknown> {
    return this.connection.sendRequest(method, parameters);
  }

  async dispose(): Promise<void> {
    this.running = false;
    await this.connection.sendRequest("shutdown");
    await this.connection.sendNotification("exit");
    this.connection.dispose();
  }
}
