// The `foreigners` program, as the settings name it. It is never run through a shell.

import { spawn } from "node:child_process";
import { homedir } from "node:os";
import { stripVTControlCharacters } from "node:util";

import * as vscode from "vscode";

export interface Program {
  command: string;
  /** They follow the arguments of every command. */
  options: string[];
  cwd: string | undefined;
}

export type Outcome =
  { kind: "done" } | { kind: "stopped" } | { kind: "missing" } | { kind: "failed"; firstError: string };

/** Of standard error, in characters. The first error is near its start. */
const MOST_KEPT = 1_000_000;

export function configuredProgram(): Program {
  const settings = vscode.workspace.getConfiguration("foreigners");
  const path = settings.get("path", "").trim() || "foreigners";
  const standIns = settings.get<boolean>("standIns") ? ["--stand-ins"] : [];
  const options = settings.get<string[]>("options", []);
  return {
    command: path.replace(/^~(?=[\\/])/, () => homedir()),
    options: options.includes("--stand-ins") ? options : [...standIns, ...options],
    // Windows looks for a program in the working folder first.
    cwd: vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined,
  };
}

/** Runs it to its end, or until `signal` stops it. `log` gets all that it prints. */
export function run(
  program: Program,
  words: string[],
  log: (text: string) => void,
  signal?: AbortSignal,
): Promise<Outcome> {
  return new Promise((resolve) => {
    const child = spawn(program.command, [...words, ...program.options], {
      cwd: program.cwd,
      stdio: ["ignore", "pipe", "pipe"],
      signal,
    });
    let errors = "";
    child.stdout.setEncoding("utf8").on("data", log);
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      errors = (errors + text).slice(0, MOST_KEPT);
      log(text);
    });
    child.on("error", (error: NodeJS.ErrnoException) => {
      if (signal?.aborted) {
        resolve({ kind: "stopped" });
      } else {
        resolve(error.code === "ENOENT" ? { kind: "missing" } : { kind: "failed", firstError: error.message });
      }
    });
    child.on("close", (status) => {
      const firstError = /^error: (.*)/m.exec(stripVTControlCharacters(errors))?.[1] ?? "it ended without saying why";
      resolve(status === 0 ? { kind: "done" } : { kind: "failed", firstError });
    });
  });
}
