// Runs before anything is installed, so it is plain JavaScript and imports only Node's own modules up front.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { installDependencies } from "./install.js";

const root = fileURLToPath(new URL("..", import.meta.url));

/**
 * Runs a TypeScript entry point in this process: in a checkout after installing what is missing, and in an installed
 * package from the bundle that came with it.
 * @param {string} entry relative to the project's root
 * @param {{ interruptedStatus: number }} options the exit status after a Ctrl-C on the way there
 */
export async function launch(entry, { interruptedStatus }) {
  const interruption = new AbortController();
  const interrupt = () => interruption.abort();
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  let bundled = "";
  try {
    requireSupportedNode();
    bundled = existsSync(join(root, "cli")) ? await fromSource(entry, interruption.signal) : prebuilt();
  } catch (error) {
    if (!interruption.signal.aborted) {
      console.error(`beandeck: ${error instanceof Error ? error.message : error}`);
      process.exit(1);
    }
  }
  const program = interruption.signal.aborted ? undefined : await import(pathToFileURL(bundled).href);
  if (interruption.signal.aborted) process.exit(interruptedStatus);
  // `main` takes over the signals before it first waits, so there is no moment without a handler.
  const running = program.main();
  process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
  await running;
}

/**
 * @param {string} entry
 * @param {AbortSignal} signal
 */
async function fromSource(entry, signal) {
  await installDependencies(root, signal);
  return bundle(entry);
}

function prebuilt() {
  const file = join(root, "bundle", "main.js");
  if (existsSync(file)) return file;
  throw new Error(
    "This package was never built, because npm's scripts were off when it was packed or installed from git. " +
      "Do that again with --ignore-scripts=false.",
  );
}

function requireSupportedNode() {
  const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    throw new Error(`Node.js 20.19 or later is needed, and this is ${process.versions.node}.`);
  }
}

/**
 * A bundle rather than a loader hook, which would also sit in front of every module of the Next.js server.
 * @param {string} entry
 * @returns {Promise<string>} the bundle's path
 */
async function bundle(entry) {
  const esbuild = await import("esbuild");
  const outfile = join(root, ".build", `${basename(entry, ".ts")}.js`);
  const { outputFiles } = await esbuild.build({
    absWorkingDir: root,
    entryPoints: [entry],
    outfile,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    target: "node20",
    write: false,
  });
  await esbuild.stop();
  const code = outputFiles.map((file) => file.text).join("");
  // Left alone when unchanged, so that a built checkout may be read-only.
  if (!existsSync(outfile) || readFileSync(outfile, "utf8") !== code) {
    mkdirSync(dirname(outfile), { recursive: true });
    writeFileSync(`${outfile}.${process.pid}`, code);
    renameSync(`${outfile}.${process.pid}`, outfile);
  }
  return outfile;
}
