import { errAsync, okAsync } from "neverthrow";
import { problem } from "@/lib/base/http/problem";
import type { ChangeBus } from "@/lib/engine/contracts/change-bus";
import { endpoint, mediaType } from "@/lib/engine/contracts/endpoint";
import { type Actor, maySee } from "@/lib/engine/contracts/permission";

/** Changes within this time go out as one event, so a large app does not set off a fetch for each node's poll. */
const GATHER_MS = 500;
/** Open pages hear of a poll one after another, so that they do not all read at the same moment. */
const SPREAD_MS_PER_STREAM = 10;
const MAX_SPREAD_MS = 2_000;
const HEARTBEAT_MS = 5_000;

export const streamEndpoints = [
  endpoint({
    route: "GET /stream",
    summary: "Server-Sent Events: `changed` lists the apps to read again, and `heartbeat` comes every five seconds",
    role: "viewer",
    keepsToApps: true,
    response: mediaType("text/event-stream"),
    handle: ({ services, actor, stillAllowed }) =>
      services.changes.databaseProblem
        ? errAsync(problem(503, services.changes.databaseProblem))
        : okAsync(
            new Response(changeStream(services.changes, actor, stillAllowed), {
              headers: {
                "content-type": "text/event-stream",
                "cache-control": "no-cache, no-transform",
                "x-accel-buffering": "no",
              },
            }),
          ),
  }),
] as const;

function changeStream(
  changes: ChangeBus,
  actor: Actor,
  stillAllowed: () => Promise<boolean>,
): ReadableStream<Uint8Array> {
  const encoder = new TextEncoder();
  const turn = Math.random();
  let release: (() => void) | undefined;

  function stop(): void {
    release?.();
    release = undefined;
  }

  return new ReadableStream({
    start(controller) {
      const apps = new Set<string | null>();
      let gathering: NodeJS.Timeout | undefined;

      function send(event: string, data: unknown): void {
        if (release) controller.enqueue(encoder.encode(`event: ${event}\ndata: ${JSON.stringify(data)}\n\n`));
      }

      function close(): void {
        if (release) controller.close();
        stop();
      }

      const unsubscribe = changes.subscribe({
        changed({ app, polled }) {
          if (!maySee(actor, { app })) return;
          apps.add(app);
          gathering ??= setTimeout(
            () => {
              send("changed", { apps: [...apps] });
              apps.clear();
              gathering = undefined;
            },
            GATHER_MS + (polled ? turn * Math.min(MAX_SPREAD_MS, SPREAD_MS_PER_STREAM * changes.streamCount) : 0),
          );
        },
        closed: close,
      });
      // A stream outlasts the check that opened it, so it ends itself when its sign-in or token does.
      const heartbeat = setInterval(
        () => stillAllowed().then((allowed) => (allowed ? send("heartbeat", {}) : close()), close),
        HEARTBEAT_MS,
      );
      release = () => {
        unsubscribe();
        clearInterval(heartbeat);
        clearTimeout(gathering);
      };
      send("heartbeat", {});
    },
    cancel: stop,
  });
}
