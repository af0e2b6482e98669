import { randomUUID } from "node:crypto";
import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import { type AgentRoute, NOT_CONNECTED } from "@/lib/base/jolokia/dial-in";
import { type Failure, failure } from "@/lib/base/jolokia/failure";
import { decodeJson } from "@/lib/base/values/decode";
import type { Services } from "@/lib/engine/contracts/services";
import type { Mailbox } from "@/lib/engine/replicas/mailbox";
import { timedOut } from "./agent-socket";

const Message = z.union([
  z.object({ id: z.string(), from: z.string(), url: z.string(), requests: z.string(), timeoutMs: z.number() }),
  z.object({ id: z.string(), answer: z.string() }),
  z.object({ id: z.string(), failure: z.custom<Failure>((value) => typeof value === "object") }),
]);

/** Reaches the agents that are connected to other replicas, and lets those replicas reach this one's. */
export function routeThroughReplicas({ db }: Services, mailbox: Mailbox, askLocal: AgentRoute): AgentRoute {
  const waiting = new Map<string, (answer: Result<string, Failure>) => void>();

  mailbox.onMessage(async (text) => {
    const message = Message.parse(decodeJson(text));
    const { id } = message;
    if (!("url" in message)) return waiting.get(id)?.("answer" in message ? ok(message.answer) : err(message.failure));
    const result = await askLocal(message.url, message.requests, message.timeoutMs);
    await mailbox.send(
      message.from,
      JSON.stringify(result.isOk() ? { id, answer: result.value } : { id, failure: result.error }),
    );
  });

  return async (url, requests, timeoutMs) => {
    const [holder] = await db.direct<{ id: string }>`
      SELECT replica.id FROM "Node" node JOIN "NodeState" ON "nodeId" = node.id JOIN "Replica" replica ON replica.id = "replicaId"
      WHERE url = ${url} AND replica.id <> ${mailbox.replicaId}`;
    if (!holder) return err(NOT_CONNECTED);
    const id = randomUUID();
    let timer: NodeJS.Timeout | undefined;
    return new Promise<Result<string, Failure>>((resolve) => {
      waiting.set(id, resolve);
      timer = setTimeout(() => resolve(err(timedOut(timeoutMs))), timeoutMs);
      mailbox
        .send(holder.id, JSON.stringify({ id, from: mailbox.replicaId, url, requests, timeoutMs }))
        // The database may have failed after it had passed the request on.
        .catch(() =>
          resolve(
            err(failure("no-answer", "The request could not be passed to the console that the JVM is connected to.")),
          ),
        );
    }).finally(() => {
      clearTimeout(timer);
      waiting.delete(id);
    });
  };
}
