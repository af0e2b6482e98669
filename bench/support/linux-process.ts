import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { readIfPresent } from "../../cli/system/files";
import { sum } from "../../lib/base/values/collections";

const TICKS_PER_SECOND = 100;

/** The fields of /proc/PID/stat from the state on, or none if the process has gone. */
function statOf(pid: number): number[] {
  return (readIfPresent(`/proc/${pid}/stat`) ?? "").split(") ").at(-1)?.split(" ").map(Number) ?? [];
}

export function childrenOf(parent: number): number[] {
  const pids = readdirSync("/proc").map(Number).filter(Number.isInteger);
  return pids.filter((pid) => statOf(pid)[1] === parent);
}

/** With that of the children that it has seen end. */
export function cpuSecondsOf(pids: number[]): number {
  return sum(pids, (pid) => sum(statOf(pid).slice(11, 15), (ticks) => ticks)) / TICKS_PER_SECOND;
}

export function megabytesOf(pid: number, figure: "VmHWM" | "VmRSS"): number {
  const kibibytes = new RegExp(`${figure}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1];
  return Math.round((Number(kibibytes) * 1024) / 1e6);
}

/** Keeps every thread of these processes, and whatever they start later, to those cores. */
export function pin(pids: number[], cores: string): void {
  for (const pid of pids) execFileSync("taskset", ["--all-tasks", "--cpu-list", "--pid", cores, String(pid)]);
}

/** Puts a console and its PostgreSQL on the first core, and the benchmark's other processes on the rest. */
export function giveOneCore(served: { pid: number; postgresPid: number }, others: number[], cores: number): void {
  pin([served.pid, served.postgresPid, ...childrenOf(served.postgresPid)], "0");
  pin(others, `1-${cores - 1}`);
}
