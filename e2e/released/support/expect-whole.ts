import { Webhook } from "standardwebhooks";
import { apiClient, expect, sessionCookie } from "../../support/fixtures";
import { SIGNING_KEY } from "../../support/receivers";
import { readAnswers, readHistoryPeaks } from "./answers";
import { missingFrom } from "./missing";
import { SECRETS } from "./surroundings";

export const basic = (password: string): string => `Basic ${btoa(`beandeck:${password}`)}`;

/** The first release passed a size that was on trial off as the app's. */
const CORRECTED = ["./apps/shop/caches.items[0].size was 300, and is 100"];

/** The console shows what the release showed, and everyone and everything can still sign in. */
export async function expectWhole(site, surroundings, { credentials, answers, historyPeaks, auditHead }) {
  const api = apiClient(site.url, { authorization: `Bearer ${credentials.apiToken}` });
  expect(missingFrom(await readAnswers(api, Object.keys(answers)), answers)).toEqual(CORRECTED);
  expect(await readHistoryPeaks(api)).toEqual(historyPeaks);

  const me = (cookie) => apiClient(site.url, { cookie }).get("/me");
  expect(await me(credentials.cookie)).toMatchObject({ email: credentials.admin.email, role: "admin" });
  expect(await me(await sessionCookie(site.url, credentials.operator))).toMatchObject({ role: "operator" });

  const agent = basic(SECRETS.agent);
  await expect
    .poll(() => surroundings.authorizations)
    .toEqual({
      "shop-1": agent,
      "shop-2": agent,
      "auth-1": agent,
      discovered: agent,
      billing: `Bearer ${SECRETS.bearer}`,
    });

  for (const channel of ["Hook", "Chat", "Manager", "Mail"])
    await api.call("POST", `/alert-channels/${channel}/test`, {});
  const sentTo = (start) => surroundings.webhooks.requests.find(({ path }) => path.startsWith(start));
  expect(new Webhook(SIGNING_KEY).verify(sentTo("/hook").body, sentTo("/hook").headers)).toEqual(sentTo("/hook").json);
  expect(sentTo("/slack/secret-path")).toBeDefined();
  expect(sentTo("/api/v2/alerts").headers.authorization).toBe(basic(SECRETS.manager));
  expect(surroundings.smtp.mails).not.toEqual([]);

  // A new entry needs the sequences to be in step, and must extend the released chain.
  const silence = await api.call("POST", "/silences", { app: "shop", for: "1h", reason: "After the upgrade" });
  expect(silence.body).toHaveProperty("id");
  expect(await site.run("audit", "verify", "--head", auditHead)).not.toBe("");
}
