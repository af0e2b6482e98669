// Runs the built command with what Windows lacks taken away. Paths and files still behave as they do here.
import childProcess from "node:child_process";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";

const { readFileSync } = fs;
const { spawnSync } = childProcess;
const { kill } = process;

Object.defineProperty(process, "platform", { value: "win32" });
for (const name of ["getuid", "getgid", "geteuid", "getegid"]) delete process[name];
fs.readFileSync = (file, ...rest) => readFileSync(/^\/proc\//.test(file) ? "/no-proc" : file, ...rest);
childProcess.spawnSync = (command, ...rest) => spawnSync(command.replace(/^\/bin\//, "/no-bin/"), ...rest);
process.kill = (pid, signal) => {
  if (pid < 0) throw new Error("Windows has no process groups");
  return kill.call(process, pid, signal);
};
syncBuiltinESMExports();

// Not through bin/beandeck.js, as esbuild would look for its Windows binary.
const { main } = await import(new URL("../../.build/main.js", import.meta.url).href);
await main();
