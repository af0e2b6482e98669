import { jsonLog } from "./json-log";

const running = new Map<string, number>();
const terminal = process.stderr.isTTY && process.env.TERM !== "dumb";
const live = (): boolean => terminal && !jsonLog();
const ERASE_LINE = "\r\x1b[K";

setInterval(showRunning, terminal ? 250 : 15_000).unref();

/** Shows that a step is under way and how long it took: as one live line on a terminal, as plain lines in a log. */
export async function withProgress<T>(title: string, step: () => Promise<T>): Promise<T> {
  const started = performance.now();
  running.set(title, started);
  if (!live()) say(`… ${title}`);
  try {
    const result = await step();
    running.delete(title);
    say(`✓ ${title} (${elapsedSince(started)})`);
    return result;
  } finally {
    running.delete(title);
    if (live()) process.stderr.write(ERASE_LINE);
  }
}

export function say(line: string): void {
  const log = jsonLog();
  if (log) log.info(line);
  else process.stderr.write(`${live() ? ERASE_LINE : ""}${line}\n`);
}

export function elapsedSince(started: number): string {
  return `${((performance.now() - started) / 1000).toFixed(1)} s`;
}

function showRunning(): void {
  const shown = [...running].filter(([, started]) => terminal || performance.now() - started > 5000);
  if (shown.length === 0 || jsonLog()) return;
  const line = `… ${shown.map(([title, started]) => `${title} (${elapsedSince(started)})`).join(" · ")}`;
  process.stderr.write(terminal ? ERASE_LINE + line.slice(0, (process.stderr.columns || 80) - 1) : `${line}\n`);
}
