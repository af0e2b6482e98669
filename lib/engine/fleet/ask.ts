import { err, ok, type Result, type ResultAsync } from "neverthrow";
import { z } from "zod";
import { fieldProblem, type Problem, problem } from "@/lib/base/http/problem";
import { type Failure, isUnreachable } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { text } from "@/lib/base/values/text";
import { listed } from "@/lib/base/values/words";
import type { Services } from "@/lib/engine/contracts/services";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import type { Source } from "./combine";
import { connect } from "./connect";
import { loadApp } from "./load";
import { SharedAnswers } from "./shared-answers";

/** The query parameters of every route that asks the JVMs instead of reading the last poll. */
export const AskQuery = z.object({
  node: text(100).optional().describe("Ask only this node"),
  shared: z
    .stringbool()
    .optional()
    .describe("Accept an answer as old as the last poll, which saves a request to the JVM"),
});

export interface Question<Answer> extends z.output<typeof AskQuery> {
  app: string;
  /** Equal keys are the same question. */
  key: unknown;
  read(jvm: Jvm, node: WatchedNode): Reply<Answer>;
}

export interface Answers<Answer> {
  items: (Answer & { node: string })[];
  sources: Source[];
}

const answered = new SharedAnswers<Result<unknown, Failure>>();

/** Asks an app's nodes for what is too large or too rarely wanted to poll. */
export function askNodes<Answer>(
  services: Services,
  question: Question<Answer>,
): ResultAsync<Answers<Answer>, Problem> {
  return loadApp(services, question.app)
    .andThen((nodes) => {
      const chosen = nodes.filter(({ name }) => name === (question.node ?? name));
      const names = listed(nodes.map(({ name }) => name));
      return chosen.length > 0
        ? ok(chosen)
        : err(fieldProblem(404, "node", `"${question.node}" is not among ${names}`));
    })
    .map((nodes) =>
      Promise.all(nodes.map(async (node) => ({ node: node.name, reply: await askNode(services, node, question) }))),
    )
    .andThen((replies) => {
      const items = replies.flatMap(({ node, reply }) => (reply.isOk() ? [{ ...reply.value, node }] : []));
      const invalid = requestProblemIn(replies);
      if (invalid) return err(invalid);
      return ok({ items, sources: replies.map(({ node, reply }) => sourceOf(node, reply)) });
    });
}

/** When no node has an answer and one finds fault with the question, the request is bad rather than the nodes. */
export function requestProblemIn(replies: { reply: Result<unknown, Failure> }[]): Problem | undefined {
  if (replies.some(({ reply }) => reply.isOk())) return undefined;
  const invalid = replies
    .flatMap(({ reply }) => (reply.isErr() ? [reply.error] : []))
    .find(({ kind }) => kind === "missing" || kind === "invalid");
  return invalid && problem(invalid.kind === "missing" ? 404 : 422, invalid.reason);
}

export async function askNode<Answer>(
  { db, vault }: Services,
  node: WatchedNode,
  { key, shared, read }: Question<Answer>,
): Promise<Result<Answer, Failure>> {
  // Waiting for a node that the collector has found unreachable would hold up the answers of the others.
  if (node.problem) return err({ kind: "unreachable", reason: node.problem });
  async function ask(): Promise<Result<Answer, Failure>> {
    const address = await db.node.findUnique({ where: { id: node.id } });
    if (!address) return err({ kind: "unreachable", reason: "The node has been removed." });
    return connect(vault, address).asyncAndThen((jvm) => read(jvm, node));
  }
  // Only this question's `read` answers under its key.
  return shared ? (answered.get([node], key, ask) as Promise<Result<Answer, Failure>>) : ask();
}

export function sourceOf(node: string, reply: Result<unknown, Failure>): Source {
  if (reply.isOk()) return { node, reading: "fresh" };
  return { node, reading: isUnreachable(reply.error) ? "unreachable" : "unsupported", reason: reply.error.reason };
}
