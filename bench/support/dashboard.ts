import { Pool } from "undici";
import { Failure } from "../../cli/system/failure";
import { leastRestOf, paced } from "../../components/api/pace";
import type { Served } from "./served";

export interface Dashboard {
  /** How long each answer took, in milliseconds. */
  answers: number[];
  /** Rejects if a request failed meanwhile. */
  close(): Promise<void>;
}

/**
 * Does what an open page does: follows the stream, and reads each path again after a change. Unless `eager`, it rests
 * between two reads as a page does.
 */
export async function openDashboard(served: Served, paths: string[], { eager = false } = {}): Promise<Dashboard> {
  const answers: number[] = [];
  const reading = new Map<string, Promise<void>>();
  const etags = new Map<string, string>();
  const failures: unknown[] = [];

  // Like a browser it keeps a few connections, where `fetch` would open one for each read.
  const connections = new Pool(served.url, { connections: 2 });

  async function read(path: string): Promise<void> {
    const started = performance.now();
    try {
      const headers = { cookie: served.cookie, "if-none-match": etags.get(path) };
      const {
        statusCode,
        body,
        headers: { etag },
      } = await connections.request({ method: "GET", path: `/api/v1${path}`, headers });
      const text = await body.text();
      if (typeof etag === "string") etags.set(path, etag);
      if (statusCode !== 200 && statusCode !== 304) throw new Failure(`${path} answered ${statusCode}: ${text}`);
      answers.push(performance.now() - started);
    } catch (error) {
      failures.push(error);
    }
    reading.delete(path);
  }

  let open = true;
  async function readUnlessReading(path: string): Promise<void> {
    if (open && !reading.has(path)) await reading.set(path, read(path)).get(path);
  }
  const readers = paths.map((path) => {
    const readAgain = (): Promise<void> => readUnlessReading(path);
    return eager ? readAgain : paced(readAgain, leastRestOf(path, /^\/apps\/([^/]+)/.exec(path)?.[1]));
  });

  const stream = (await served.call("/stream")).body?.pipeThrough(new TextDecoderStream()).getReader();
  const following = (async () => {
    for (let part = await stream?.read(); part?.value; part = await stream?.read()) {
      if (!part.value.includes("event: changed")) continue;
      for (const readAgain of readers) readAgain();
    }
  })().catch((error: unknown) => failures.push(error));

  return {
    answers,
    async close() {
      open = false;
      await stream?.cancel();
      await Promise.all([following, ...reading.values()]);
      await connections.close();
      if (failures.length > 0) throw failures[0];
    },
  };
}
