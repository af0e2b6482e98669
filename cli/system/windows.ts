import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { codeOf, Failure } from "./failure";

export const onWindows: boolean = process.platform === "win32";

export function refuseOnWindows(what: string, instead: string): void {
  if (onWindows) throw new Failure(`${what} does not run on Windows. ${instead}`);
}

/** Undefined if there is no such process, or if it is one that this user may not inspect, and so cannot have started. */
export function startOfWindowsProcess(pid: number): string | undefined {
  try {
    // PowerShell is slow to start, and is not needed to tell that a process has gone.
    process.kill(pid, 0);
  } catch (error) {
    if (codeOf(error) === "ESRCH") return undefined;
  }
  const powerShell = systemTool("WindowsPowerShell", "v1.0", "powershell.exe");
  const command = `(Get-Process -Id ${pid}).StartTime.ToFileTimeUtc()`;
  const asked = spawnSync(powerShell, ["-NoProfile", "-NonInteractive", "-Command", command], {
    encoding: "utf8",
    windowsHide: true,
  });
  if (asked.error) throw new Failure(`Cannot run ${powerShell} to identify a process: ${asked.error.message}`);
  return /^\d+/.exec(asked.stdout)?.[0];
}

/** Windows has no process groups, and no signal that asks a process to stop. */
export function killWindowsTree(pid: number): void {
  spawnSync(systemTool("taskkill.exe"), ["/pid", String(pid), "/t", "/f"], { windowsHide: true });
}

function systemTool(...path: string[]): string {
  return join(process.env.SystemRoot ?? "C:\\Windows", "System32", ...path);
}
