// The extension in a fake VS Code, with the real program: the one that FOREIGNERS names.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, afterEach, beforeEach, test } from "node:test";
import { runInThisContext } from "node:vm";

import type { ExtensionContext } from "vscode";

import manifest from "../package.json";
import { activate, deactivate } from "../src/extension";
import { LANGUAGES } from "../src/server";
import { fake, reset, Uri, window, workspace } from "./fake-vscode";

const PROGRAM = process.env.FOREIGNERS ?? assert.fail("set FOREIGNERS to the program, or run `make test-vscode`");
const SMALL = ["--size", "64x36", "--backend", "cpu", "--no-cache"];
const TOP = realpathSync(mkdtempSync(join(tmpdir(), "foreigners-vscode-")));
// A shell would make something else of this name.
const SHOW = join(TOP, "Zoë's $HOME & co");
const STORAGE = join(TOP, "storage");

let subscriptions: { dispose: () => void }[] = [];

execFileSync(PROGRAM, ["init", SHOW]);
delete process.env.DISPLAY;
delete process.env.WAYLAND_DISPLAY;

beforeEach(() => {
  reset();
  fake.settings.set("path", PROGRAM).set("options", SMALL);
  workspace.workspaceFolders = [{ uri: Uri.file(SHOW) }];
  workspace.textDocuments = [];
  window.activeTextEditor = undefined;
});

afterEach(async () => {
  await deactivate();
  for (const subscription of subscriptions) {
    subscription.dispose();
  }
});

after(() => {
  rmSync(TOP, { recursive: true });
});

/** Shows unsaved text in the active editor, with the cursor on a line that is counted from 0. */
function edit(name: string, text: string, line = 0): void {
  const uri = Uri.file(join(SHOW, name));
  const save = (): Promise<boolean> => {
    writeFileSync(uri.fsPath, text);
    return Promise.resolve(true);
  };
  const document = { uri, languageId: "foreigners", text, isDirty: true, save };
  workspace.textDocuments.push(document);
  window.activeTextEditor = { document, selection: { active: { line, character: 0 } } };
}

async function start(): Promise<void> {
  subscriptions = [];
  const context = { subscriptions, extension: { id: "foreigners" }, globalStorageUri: Uri.file(STORAGE) };
  await activate(context as unknown as ExtensionContext);
}

async function command(name: string): Promise<void> {
  await (fake.commands.get(`foreigners.${name}`) ?? assert.fail(name))();
}

void test("the manifest names the commands and the languages that the code has", async () => {
  await start();
  const commands = manifest.contributes.commands.map((entry) => entry.command);
  const languages = manifest.contributes.languages.map((entry) => entry.id);
  assert.deepEqual([...fake.commands.keys()], commands);
  assert.deepEqual(languages, LANGUAGES);
  assert.deepEqual(fake.errors, []);
});

void test("the bundle that is packaged loads, with the real language client in it", () => {
  const anything: object = new Proxy(Object, { get: (target, key) => (key === "prototype" ? target[key] : anything) });
  const load = (name: string): unknown => (name === "vscode" ? anything : createRequire(__filename)(name));
  const source = readFileSync(manifest.main, "utf8");
  const bundle = runInThisContext(`(module, require) => {${source}\n}`) as (module: object, require: object) => void;
  const module = { exports: {} };
  bundle(module, load);
  assert.deepEqual(Object.keys(module.exports), ["activate", "deactivate"]);
});

void test("a missing program is explained, and is used once the setting names it", async () => {
  fake.settings.set("path", join(TOP, "nowhere"));
  edit("found.foreigners", "[title-card: Found]");
  await start();
  assert.match(fake.errors.pop() ?? "", /nowhere` was not found.*cargo install.*foreigners\.path/);

  fake.settings.set("path", PROGRAM);
  await fake.settingsListeners[0]?.({ affectsConfiguration: () => true });
  await command("render");
  assert.deepEqual([fake.errors, fake.news], [[], ["found.mp4 is ready."]]);
});

void test("a wrong option is named", async () => {
  fake.settings.set("options", ["--asets"]);
  await start();
  assert.match(fake.errors.join(), /cannot start.*--asets.*foreigners\.options/);
});

void test("a render saves the script, follows the settings and writes the MP4 beside it", async () => {
  fake.settings.set("standIns", true);
  edit("-a b.foreigners", "@moon\nnobody: Hi");
  await start();
  await command("render");
  assert.deepEqual(fake.errors, []);
  assert.equal(readFileSync(join(SHOW, "-a b.mp4")).toString("latin1", 4, 8), "ftyp");
});

void test("a render that fails shows its first error, and one that is cancelled shows none", async () => {
  edit("wrong.foreigners", "@rainbow-cafe\nnobody: Hi");
  await start();
  await command("render");
  assert.deepEqual(fake.errors.splice(0), ["The render failed: no character named `nobody`"]);
  fake.cancelsProgress = true;
  await command("render");
  assert.deepEqual([fake.errors, fake.news], [[], []]);
});

void test("a preview from a line of a part plays the whole script from that line's time", async () => {
  writeFileSync(join(SHOW, "whole.foreigners"), '[title-card]\ntext: One\nduration: 3s\n\ninclude "part.foreigners"');
  edit("part.foreigners", "[pause: 1.5s]\n# Here\n[title-card: Two]", 1);
  await start();
  await command("preview");
  assert.ok(fake.output.includes(`preview ${join(SHOW, "whole.foreigners")} --from 4500ms`), fake.output);
  // The program took its arguments, and got as far as the window.
  assert.match(fake.errors.join(), /^The preview failed: .*window/);
});

void test("a storyboard's pages are shown in order, and deleted with their panel", async () => {
  edit("long.foreigners", "[title-card: Again]\n".repeat(33));
  await start();
  await command("storyboard");
  const panel = fake.panels[0] ?? assert.fail(fake.output);
  const pages = [...panel.webview.html.matchAll(/src="(.*?)"/g)].map((match) => Uri.parse(match[1] ?? "").fsPath);
  assert.match(pages.join(), /page\.png,.*page-2\.png$/);
  assert.ok(pages.every(existsSync));
  panel.dispose();
  assert.deepEqual(readdirSync(STORAGE), []);
});

void test("a command without a script says what to do", async () => {
  await start();
  await command("storyboard");
  assert.match(fake.errors.join(), /Open a script first/);
});
