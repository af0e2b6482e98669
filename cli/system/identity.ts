import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { z } from "zod";
import { onWindows, startOfWindowsProcess } from "./windows";

/** A pid is handed out again; a pid together with its start time is not. */
export const processIdentity = z.object({ pid: z.int().min(1), started: z.string() });
export type ProcessIdentity = z.infer<typeof processIdentity>;

/** Undefined for a process that has exited, even if its parent has yet to collect it. */
export function identify(pid: number): ProcessIdentity | undefined {
  const started = startOf(pid);
  return started === undefined ? undefined : { pid, started };
}

export function isRunning({ pid, started }: ProcessIdentity): boolean {
  return identify(pid)?.started === started;
}

function startOf(pid: number): string | undefined {
  if (onWindows) return startOfWindowsProcess(pid);
  return process.platform === "linux" ? startFromProc(pid) : startFromPs(pid);
}

const START_TIME_AFTER_STATE = 18;

function startFromProc(pid: number): string | undefined {
  let stat: string;
  try {
    stat = readFileSync(`/proc/${pid}/stat`, "utf8");
  } catch {
    return undefined;
  }
  // The command's name, in brackets, may itself hold spaces and brackets.
  const [state, ...fields] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  if (state === "Z" || state === "X") return undefined;
  // The start time counts from boot, so it means something only within one boot.
  const boot = readFileSync("/proc/sys/kernel/random/boot_id", "utf8").trim();
  return `${boot}/${fields[START_TIME_AFTER_STATE]}`;
}

function startFromPs(pid: number): string | undefined {
  const env = { ...process.env, LC_ALL: "C", TZ: "UTC" };
  const { stdout } = spawnSync("/bin/ps", ["-o", "stat=,lstart=", "-p", String(pid)], { encoding: "utf8", env });
  const [state, ...started] = stdout.trim().split(/\s+/);
  return !state || state.startsWith("Z") ? undefined : started.join(" ");
}
