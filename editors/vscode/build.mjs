// Bundles the extension into dist/, with the licences of the packages that go into it. `--tests` bundles the tests too.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { argv } from "node:process";

import { build } from "esbuild";

const common = { bundle: true, platform: "node", target: "node20", outdir: "dist" };

const { metafile } = await build({
  ...common,
  entryPoints: ["src/extension.ts"],
  external: ["vscode"],
  metafile: true,
});

const packages = Object.keys(metafile.inputs).flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
const licences = [...new Set(packages)].sort().map((folder) => {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `${folder.split("node_modules/").at(-1)}\n\n${readFileSync(`${folder}/${file}`, "utf8")}`;
});
const ours = ["MIT", "APACHE"].map((name) => `foreigners\n\n${readFileSync(`../../LICENSE-${name}`, "utf8")}`);
writeFileSync("dist/LICENSES.txt", [...ours, ...licences].join(`\n${"-".repeat(80)}\n`));

if (argv.includes("--tests")) {
  const alias = { vscode: "./test/fake-vscode.ts", "vscode-languageclient/node": "./test/fake-client.ts" };
  await build({ ...common, entryPoints: ["test/extension.test.ts"], alias });
}
