import type { Browser, Page } from "@playwright/test";
import { z } from "zod";
import { Failure } from "../../cli/system/failure";

const Trace = z.object({
  traceEvents: z.array(
    z.object({
      name: z.string(),
      tid: z.number().optional(),
      dur: z.number().default(0),
      tdur: z.number().default(0),
      args: z.object({ name: z.unknown().optional() }).optional(),
    }),
  ),
});

export interface Task {
  ms: number;
  /** Less than `ms` by the time for which other processes had the core. */
  cpuMs: number;
}

/** Every task that the page's main thread runs during the work, from the browser's own trace. */
export async function tasksDuring(browser: Browser, page: Page, work: () => Promise<unknown>): Promise<Task[]> {
  await browser.startTracing(page, { categories: ["-*", "toplevel"] });
  await work();
  const { traceEvents } = Trace.parse(JSON.parse(String(await browser.stopTracing())));
  const mainThreads = traceEvents.filter(({ args }) => args?.name === "CrRendererMain").map(({ tid }) => tid);
  const tasks = traceEvents
    .filter(({ name, tid }) => name === "ThreadControllerImpl::RunTask" && mainThreads.includes(tid))
    .map(({ dur, tdur }) => ({ ms: dur / 1_000, cpuMs: tdur / 1_000 }));
  if (tasks.length === 0) throw new Failure("The browser's trace has no task of the page's main thread.");
  return tasks;
}
