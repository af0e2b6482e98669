import { err, ok } from "neverthrow";
import { z } from "zod";
import { changeConsole, Why } from "../actions/console-change";
import { nameOf } from "../auth/permission";
import { loadApp } from "../fleet/load";
import { endpoint, list } from "../http/endpoint";
import { problem } from "../http/problem";
import { text } from "../values/text";
import { ListedFinding } from "./finding";
import { allFindings } from "./gather";

const Dismissed = z.object({ id: z.string(), title: z.string() });

export const findingEndpoints = [
  endpoint({
    route: "GET /apps/{app}/findings",
    summary: "What needs attention in an app, worst first",
    role: "viewer",
    query: z.object({ dismissed: z.stringbool().optional().describe("List the dismissed ones instead") }),
    response: list(ListedFinding),
    handle: ({ services, params, query: { dismissed = false } }) =>
      loadApp(services, params.app)
        .map((nodes) => allFindings(services, nodes))
        .map((findings) => ({ items: findings.filter((finding) => Boolean(finding.dismissed) === dismissed) })),
  }),
  endpoint({
    route: "POST /apps/{app}/findings/{id}/dismissal",
    summary: "Dismiss a finding. It raises no alert until it grows more severe or, if critical, ends and recurs",
    role: "operator",
    body: z.strictObject({ reason: z.string().trim().pipe(text(1000)) }),
    response: Dismissed,
    handle: ({ services, actor, params: { app, id }, body: { reason } }) =>
      loadApp(services, app)
        .map(async (nodes) => (await allFindings(services, nodes)).find((finding) => finding.id === id))
        .andThen((finding) => (finding ? ok(finding) : err(problem(404, `${app} has no such finding at present.`))))
        .andThen(({ title, severity }) =>
          changeConsole(services, { actor, kind: "finding.dismiss", reason }, async (tx) => {
            const update = { title, severity, reason, by: nameOf(actor), at: new Date() };
            const key = { app, findingId: id };
            await tx.dismissal.upsert({ where: { app_findingId: key }, update, create: { ...key, ...update } });
            return ok({ app, title: `Dismiss the finding "${title}"`, value: { id, title } });
          }),
        ),
  }),
  endpoint({
    route: "DELETE /apps/{app}/findings/{id}/dismissal",
    summary: "Bring a dismissed finding back",
    role: "operator",
    body: z.strictObject(Why),
    response: Dismissed,
    handle: ({ services, actor, params: { app, id }, body: { reason } }) =>
      changeConsole(services, { actor, kind: "finding.restore", reason }, async (tx) => {
        const where = { app_findingId: { app, findingId: id } };
        const dismissal = await tx.dismissal.findUnique({ where });
        if (!dismissal) return err(problem(404, `${app} has no such dismissed finding.`));
        await tx.dismissal.delete({ where });
        const { title } = dismissal;
        return ok({ app, title: `Bring back the finding "${title}"`, value: { id, title } });
      }),
  }),
] as const;
