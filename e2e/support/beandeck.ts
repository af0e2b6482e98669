import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, chownSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { reservePort } from "../../cli/system/ports";

const BIN = join(import.meta.dirname, "../../bin/beandeck.js");

/** A data directory and a port, on which `beandeck` can be started, killed and started again. */
export async function installation(extraEnv = {}, { bin = BIN, ...options } = {}) {
  const dataDir = mkdtempSync(join(tmpdir(), "beandeck-e2e-"));
  if (options.uid) chownSync(dataDir, options.uid, options.gid);
  const port = await reservePort();
  const { DATABASE_URL: _own, BEANDECK_URL: _url, ...inherited } = process.env;
  const env = { ...inherited, PORT: String(port), BEANDECK_DATA_DIR: dataDir, ...extraEnv };
  let child;
  let output = "";

  async function stop(signal = "SIGINT") {
    if (!child || child.exitCode !== null || child.signalCode) return child?.exitCode;
    child.kill(signal);
    return (await once(child, "exit"))[0];
  }

  /** Runs a command that ends by itself, and answers what it printed. */
  async function runWith(variables, ...args) {
    const settings = { ...options, env: { ...env, ...variables } };
    return (await promisify(execFile)(process.execPath, [bin, ...args], settings)).stdout;
  }

  return {
    dataDir,
    url: `http://127.0.0.1:${port}`,
    stop,
    output: () => output,
    /** All that it has printed, and goes on to print. */
    copyOutputTo(file) {
      writeFileSync(file, output);
      for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => appendFileSync(file, chunk));
    },
    pid: () => child.pid,
    status: () => child.exitCode,
    runWith,
    run: (...args) => runWith({}, ...args),
    wipe() {
      for (const name of readdirSync(dataDir)) rmSync(join(dataDir, name), { recursive: true });
    },
    /** Resolves with what it printed, once it is ready. */
    start: (...command) =>
      new Promise<string>((resolve, reject) => {
        output = "";
        child = spawn(process.execPath, [bin, ...command], { ...options, env, stdio: ["ignore", "pipe", "pipe"] });
        for (const stream of [child.stdout, child.stderr]) {
          stream.on("data", (chunk) => {
            output += chunk;
            if (/Ctrl-C stops it|"Beandeck is ready"/.test(output)) resolve(output);
          });
        }
        child.on("exit", () => reject(new Error(`beandeck ${command} ended:\n${output}`)));
      }),
    async remove() {
      await stop();
      rmSync(dataDir, { recursive: true, force: true });
    },
  };
}

/** Runs a command against the demo that the tests share. */
export async function beandeck(...args) {
  const env = { ...process.env, BEANDECK_DATA_DIR: process.env.BEANDECK_E2E_DEMO };
  return (await promisify(execFile)(process.execPath, [BIN, ...args], { env })).stdout;
}

/** The same, for a command that may fail. */
export async function beandeckWith(variables, ...args) {
  const env = { ...process.env, BEANDECK_DATA_DIR: process.env.BEANDECK_E2E_DEMO, ...variables };
  const {
    stdout,
    stderr,
    code = 0,
  } = await promisify(execFile)(process.execPath, [BIN, ...args], { env }).catch((failure) => failure);
  return { stdout, stderr, code };
}

export function signInPrinted(output) {
  return { email: /Email +(\S+)/.exec(output)?.[1], password: /Password +(\S+)/.exec(output)?.[1] };
}
