import { Failure } from "../../cli/system/failure";

const MAX_MS = 600_000;
const WARM_COMPILING_SHARE = 0.05;

/**
 * Repeats some work until the compilers of all the JVMs are nearly idle, and answers how long that took. On few cores
 * they take minutes, and the JVM with more code would be measured as slower for it. `work` answers each JVM's
 * `TotalCompilationTime` at its end.
 */
export async function warmUp(work: () => Promise<number[]>): Promise<number> {
  const start = performance.now();
  for (let before = await work(); performance.now() - start < MAX_MS; ) {
    const began = performance.now();
    const after = await work();
    const compilingMs = Math.max(...after.map((ms, index) => ms - (before[index] ?? 0)));
    if (compilingMs < WARM_COMPILING_SHARE * (performance.now() - began)) return performance.now() - start;
    before = after;
  }
  throw new Failure("The JVMs were still compiling after ten minutes.");
}
