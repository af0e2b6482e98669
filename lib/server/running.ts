import type { Identify } from "@/lib/engine/contracts/permission";
import { type ConsoleHandle, consoleHandle } from "./handle";

/** The console as its routes see it. */
export interface RunningConsole extends ConsoleHandle {
  demo: boolean;
  /** What the sign-in page calls the identity provider, if there is one. */
  ssoName: string | undefined;
  /** `path` is the part after /api/v1. */
  api(request: Request, path: string): Promise<Response>;
  signIn(request: Request): Promise<Response>;
  identify: Identify;
  refuseForeignHost(headers: Headers): Response | undefined;
  /** What is wrong with the database, if anything. */
  databaseProblem(): Promise<string | undefined>;
}

/**
 * Next.js gives every route its own copy of each module. So routes import only this, and all reach the one console
 * that `instrumentation.ts` started and published.
 */
export function runningConsole(): Promise<RunningConsole> {
  return consoleHandle() as Promise<RunningConsole>;
}
