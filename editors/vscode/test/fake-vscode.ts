// As much of VS Code as the extension calls. It records what the writer would see.

import { fileURLToPath, pathToFileURL } from "node:url";

type Listener = (event: unknown) => unknown;

export interface Document {
  uri: Uri;
  languageId: string;
  text: string;
  isDirty: boolean;
  save: () => Promise<boolean>;
}

export interface Panel {
  webview: { html: string; cspSource: string; asWebviewUri: (uri: Uri) => Uri };
  onDidDispose: (listener: () => void) => void;
  dispose: () => void;
}

export class Uri {
  readonly scheme = "file";
  private constructor(readonly fsPath: string) {}

  static file(path: string): Uri {
    return new Uri(path);
  }

  static parse(uri: string): Uri {
    return new Uri(fileURLToPath(uri));
  }

  toString(): string {
    return pathToFileURL(this.fsPath).href;
  }
}

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- it would repeat every field
function blank() {
  return {
    settings: new Map<string, unknown>(),
    commands: new Map<string, () => Promise<void>>(),
    settingsListeners: [] as Listener[],
    errors: [] as string[],
    news: [] as string[],
    output: "",
    panels: [] as Panel[],
    cancelsProgress: false,
  };
}

export const fake = blank();

export function reset(): void {
  Object.assign(fake, blank());
}

const disposable = { dispose: (): void => undefined };

function keep<T>(list: T[], item: T): Promise<undefined> {
  list.push(item);
  return Promise.resolve(undefined);
}

export const ViewColumn = { Beside: -2 };
export const ProgressLocation = { Notification: 15 };
export const env = { openExternal: () => Promise.resolve(true) };

export const commands = {
  registerCommand: (name: string, work: () => Promise<void>) => {
    fake.commands.set(name, work);
    return disposable;
  },
  executeCommand: () => Promise.resolve(),
};

export const workspace = {
  isTrusted: true,
  workspaceFolders: [] as { uri: Uri }[],
  textDocuments: [] as Document[],
  getConfiguration: () => ({ get: (key: string, otherwise: unknown) => fake.settings.get(key) ?? otherwise }),
  onDidGrantWorkspaceTrust: () => disposable,
  onDidChangeConfiguration: (listener: Listener) => {
    fake.settingsListeners.push(listener);
    return disposable;
  },
};

export const window = {
  activeTextEditor: undefined as { document: Document; selection: { active: object } } | undefined,
  showErrorMessage: (message: string) => keep(fake.errors, message),
  showInformationMessage: (message: string) => keep(fake.news, message),
  createOutputChannel: () => ({
    ...disposable,
    append: (text: string) => (fake.output += text),
    appendLine: (text: string) => (fake.output += `${text}\n`),
  }),
  withProgress: (_: object, work: (progress: object, cancellation: object) => unknown) =>
    work({}, { onCancellationRequested: (cancel: () => void) => fake.cancelsProgress && setImmediate(cancel) }),
  createWebviewPanel: (): Panel => {
    const panel: Panel = {
      ...disposable,
      webview: { html: "", cspSource: "file:", asWebviewUri: (uri) => uri },
      onDidDispose: (listener) => {
        panel.dispose = listener;
      },
    };
    fake.panels.push(panel);
    return panel;
  },
};
