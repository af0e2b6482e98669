import { execFile } from "node:child_process";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { requireToolchain } from "../../cli/build/toolchain";

/** Runs a diagnostic command in a JVM, from outside it and its agent. */
export async function jcmd(pid: number, ...command: string[]): Promise<string> {
  const tool = join(dirname(requireToolchain().java), "jcmd");
  return (await promisify(execFile)(tool, [String(pid), ...command], { maxBuffer: 2 ** 26 })).stdout;
}
