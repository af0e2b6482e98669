import { execFileSync } from "node:child_process";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { inProject } from "../../cli/project";
import { findExecutable } from "../../cli/system/executables";
import { materialise } from "../../cli/system/files";

const INSTALLED_BROWSERS = [
  ...["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"],
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
];

export async function findBrowser(): Promise<string> {
  const installed = INSTALLED_BROWSERS.map((name) => findExecutable(name)).find(Boolean);
  return process.env.BEANDECK_BROWSER || installed || unpackBundledChromium();
}

/**
 * Unpacks @sparticuz/chromium with the libraries and fonts that it carries, which its own loader does only on
 * AWS Lambda. They apply to the browser alone, through a script in front of it.
 */
async function unpackBundledChromium(): Promise<string> {
  if (process.platform !== "linux" || process.arch !== "x64") {
    throw new Error("No browser was found. Install Chromium or Chrome, or set BEANDECK_BROWSER to one.");
  }
  const source = inProject("node_modules", "@sparticuz", "chromium");
  const home = inProject(".build", "browser");
  const unpack = async (name: string): Promise<Buffer> =>
    brotliDecompressSync(await readFile(join(source, "bin", name)));
  const { version }: { version: string } = JSON.parse(await readFile(join(source, "package.json"), "utf8"));

  await materialise(home, version, async () => {
    await mkdir(home, { recursive: true });
    await writeFile(join(home, "chromium"), await unpack("chromium.br"), { mode: 0o755 });
    for (const archive of ["al2023.tar.br", "swiftshader.tar.br", "fonts.tar.br"]) {
      execFileSync("tar", ["-x", "--no-same-owner", "-f", "-", "-C", home], { input: await unpack(archive) });
    }
    await writeFile(join(home, "fonts.conf"), FONT_CONFIG);
    await writeFile(join(home, "launch"), LAUNCH_SCRIPT, { mode: 0o755 });
  });
  return join(home, "launch");
}

const FONT_CONFIG = `<fontconfig>
  <dir prefix="relative">fonts</dir>
  <dir>/usr/share/fonts</dir>
  <cachedir prefix="xdg">fontconfig</cachedir>
</fontconfig>
`;

const LAUNCH_SCRIPT = `#!/bin/sh
home=$(dirname "$0")
LD_LIBRARY_PATH="$home/lib" FONTCONFIG_PATH="$home" exec "$home/chromium" "$@"
`;
