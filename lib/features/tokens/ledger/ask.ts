import { err, ok, type Result, type ResultAsync } from "neverthrow";
import { type Problem, problem } from "@/lib/base/http/problem";
import { isUnreachable } from "@/lib/base/jolokia/failure";
import { groupBy } from "@/lib/base/values/collections";
import type { Services } from "@/lib/engine/contracts/services";
import { type Answers, askNode, type Question, requestProblemIn, sourceOf } from "@/lib/engine/fleet/ask";
import { type Source, sourcesOf } from "@/lib/engine/fleet/combine";
import { loadApp } from "@/lib/engine/fleet/load";
import { freshServices } from "../activity";
import { tokenProbe } from "../probe";

/** Asks each ledger once, through the first of its nodes that answers. */
export function askLedgers<Answer>(
  services: Services,
  question: Omit<Question<Answer>, "node">,
): ResultAsync<Answers<Answer>, Problem> {
  return loadApp(services, question.app)
    .map(async (nodes) => {
      const ledgers = groupBy(freshServices(nodes), ({ ledgerId }) => ledgerId);
      const replies = await Promise.all(
        ledgers.map(async (sharing) => {
          const tried = [];
          for (const node of nodes.filter(({ name }) => sharing.some((service) => service.node === name))) {
            const reply = await askNode(services, node, question);
            tried.push({ node: node.name, reply });
            if (reply.isOk() || !isUnreachable(reply.error)) break;
          }
          return tried;
        }),
      );
      return { nodes, replies: replies.flat() };
    })
    .andThen(({ nodes, replies }) => {
      const mistake = requestProblemIn(replies);
      if (mistake) return err(mistake);
      const items = replies.flatMap(({ node, reply }) => (reply.isOk() ? [{ ...reply.value, node }] : []));
      const sources = sourcesOf(nodes, tokenProbe).map((source): Source => {
        const asked = replies.find(({ node }) => node === source.node);
        if (asked?.reply.isErr()) return sourceOf(asked.node, asked.reply);
        // Nothing is kept from an earlier answer, so a node that is not fresh has given nothing.
        return source.reading === "stale"
          ? { node: source.node, reading: "unreachable", reason: source.reason }
          : source;
      });
      return ok({ items, sources });
    });
}

/** For a question that any one ledger answers in full. */
export function firstAnswer<Answer>({
  items: [first],
  sources,
}: Answers<Answer>): Result<Answer & { node: string }, Problem> {
  if (first) return ok(first);
  const silent = sources.find(({ reading }) => reading !== "unsupported");
  return err(
    silent ? problem(503, `${silent.node} did not answer. ${silent.reason}`) : problem(422, sources[0]?.reason ?? ""),
  );
}
