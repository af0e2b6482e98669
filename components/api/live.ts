import { useQueryClient } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import { noteChanges, refresh } from "./queries";

export type Connection =
  { state: "connecting" | "live" } | { state: "lost"; since: string; cause?: string | undefined };

const RECONNECT_MS = 2_000;
/** Two missed heartbeats. A connection can die without any error reaching the page. */
const SILENCE_MS = 12_000;

/** Follows the console's stream of changes, and keeps the page's queries current. */
export function useLiveUpdates(): Connection {
  const client = useQueryClient();
  const [connection, setConnection] = useState<Connection>({ state: "connecting" });

  useEffect(() => {
    let source: EventSource | undefined;
    let timer: ReturnType<typeof setTimeout> | undefined;
    let lastHeard = new Date();

    function after(ms: number, next: () => void): void {
      clearTimeout(timer);
      timer = setTimeout(next, ms);
    }

    function heard(): void {
      lastHeard = new Date();
      setConnection((was) => (was.state === "live" ? was : { state: "live" }));
      after(SILENCE_MS, lost);
    }

    function lost(): void {
      source?.close();
      setConnection((was) => (was.state === "lost" ? was : { state: "lost", since: lastHeard.toISOString() }));
      consoleProblem().then((cause) => setConnection((was) => (was.state === "lost" ? { ...was, cause } : was)));
      after(RECONNECT_MS, resume);
    }

    /** Reading again catches up on what was missed, and notices a sign-in that has ended. */
    function resume(): void {
      refresh(client);
      open();
    }

    function open(): void {
      source = new EventSource("/api/v1/stream");
      source.addEventListener("heartbeat", heard);
      source.addEventListener("error", lost);
      source.addEventListener("changed", ({ data }) => {
        heard();
        noteChanges(client, JSON.parse(data).apps);
      });
      after(SILENCE_MS, lost);
    }

    function close(): void {
      clearTimeout(timer);
      source?.close();
    }

    // A browser allows six connections to a host, so six forgotten tabs would otherwise block the seventh.
    function followVisibility(): void {
      close();
      if (!document.hidden) resume();
    }

    if (!document.hidden) open();
    document.addEventListener("visibilitychange", followVisibility);
    return () => {
      document.removeEventListener("visibilitychange", followVisibility);
      close();
    };
  }, [client]);

  return connection;
}

/** A console that runs ends its streams when its database fails, and says why here. */
async function consoleProblem(): Promise<string | undefined> {
  const response = await fetch("/healthz", { signal: AbortSignal.timeout(SILENCE_MS) }).catch(() => undefined);
  const health: { detail?: string } | undefined = await response?.json().catch(() => undefined);
  return health?.detail;
}
