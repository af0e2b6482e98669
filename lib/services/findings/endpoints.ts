import { err, ok } from "neverthrow";
import { z } from "zod";
import { problem } from "@/lib/base/http/problem";
import { text } from "@/lib/base/values/text";
import { AuditReason, changeConsole } from "@/lib/engine/audit/console-change";
import { endpoint, list } from "@/lib/engine/contracts/endpoint";
import { nameOf } from "@/lib/engine/contracts/permission";
import { loadApp } from "@/lib/engine/fleet/load";
import { ListedFinding } from "./finding";
import type { Findings } from "./findings";

const Dismissed = z.object({ id: z.string(), title: z.string() });

export const findingEndpoints = (findings: Findings) =>
  [
    endpoint({
      route: "GET /apps/{app}/findings",
      summary: "What needs attention in an app, worst first",
      role: "viewer",
      shared: true,
      query: z.object({ dismissed: z.stringbool().optional().describe("List the dismissed ones instead") }),
      response: list(ListedFinding),
      handle: ({ services, params, query: { dismissed = false } }) =>
        loadApp(services, params.app)
          .map((nodes) => findings.all(nodes))
          .map((all) => ({ items: all.filter((finding) => Boolean(finding.dismissed) === dismissed) })),
    }),
    endpoint({
      route: "POST /apps/{app}/findings/{id}/dismissal",
      summary: "Dismiss a finding. It raises no alert until it grows more severe or, if critical, ends and recurs",
      role: "operator",
      body: z.strictObject({ reason: z.string().trim().pipe(text(1000)) }),
      response: Dismissed,
      handle: ({ services, actor, params: { app, id }, body: { reason } }) =>
        loadApp(services, app)
          .map(async (nodes) => (await findings.all(nodes)).find((finding) => finding.id === id))
          .andThen((finding) => (finding ? ok(finding) : err(problem(404, `${app} has no such finding now.`))))
          .andThen(({ title, severity, kind, subject }) =>
            changeConsole(services, { actor, kind: "finding.dismiss", reason }, async (tx) => {
              const update = { title, severity, finding: { kind, subject }, reason, by: nameOf(actor), at: new Date() };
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
      body: z.strictObject(AuditReason),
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
