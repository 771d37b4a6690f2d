// Starts and stops `foreigners lsp`.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import type { Notices } from "./notices";
import { configuredProgram, run } from "./program";

/** As package.json names them. */
export const LANGUAGES = ["foreigners", "fairyscript", "fuior", "foreigners-slang", "nfspl", "fountain"];

/** The script that a file is part of, and the time at which one of its lines starts. */
export interface Place {
  script: string;
  milliseconds: number;
}

export class Server {
  private client: LanguageClient | undefined;
  /** Starts and stops take turns. */
  private settled = Promise.resolve();

  constructor(private readonly notices: Notices) {}

  restart(): Promise<void> {
    return this.inTurn(async () => {
      await this.stopClient();
      await this.startClient();
    });
  }

  stop(): Promise<void> {
    return this.inTurn(() => this.stopClient());
  }

  /** `undefined` if the server cannot be started, which the writer is then told. */
  async locate(document: vscode.TextDocument, position: vscode.Position): Promise<Place | undefined> {
    await this.settled;
    if (!this.client?.isRunning()) {
      await this.restart();
    }
    const textDocument = { uri: document.uri.toString() };
    const asked = { textDocument, position: { line: position.line, character: position.character } };
    return (await this.client?.sendRequest<Place | null>("foreigners/locate", asked)) ?? undefined;
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    this.settled = this.settled.then(work).catch((error: unknown) => {
      this.notices.cannotServe(String(error));
    });
    return this.settled;
  }

  private async startClient(): Promise<void> {
    const program = configuredProgram();
    // With `--help` last, this also tries the options. The client's own errors would not say what to do.
    const trial = await run({ ...program, options: [...program.options, "--help"] }, ["lsp"], () => undefined);
    if (trial.kind === "missing") {
      this.notices.missing(program.command);
    } else if (trial.kind === "failed") {
      this.notices.cannotServe(trial.firstError);
    } else {
      const server = { command: program.command, args: ["lsp", ...program.options], options: { cwd: program.cwd } };
      const documentSelector = ["file", "untitled"].flatMap((scheme) =>
        LANGUAGES.map((language) => ({ scheme, language })),
      );
      this.client = new LanguageClient("foreigners", "Foreigners Language Server", server, { documentSelector });
      await this.client.start();
    }
  }

  private async stopClient(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    // It fails if the server has ended already.
    await client?.dispose().catch(() => undefined);
  }
}
