import { Webhook } from "standardwebhooks";
import { afterEach, beforeEach, expect, onTestFinished, test } from "vitest";
import { httpReceiver, SIGNING_KEY, smtpReceiver } from "@/e2e/support/receivers";
import { stagedConsole } from "@/e2e/support/staged-console";

const PASSWORD = "sourdough-starter";
const [SMOKE, CLEAR] = [{ a: { smoke: "Smoke" } }, { a: {} }];

const stage = stagedConsole();
let http;
beforeEach(async () => {
  http = await httpReceiver();
  await stage.call("POST", "/alert-rules", { name: "Smoke", finding: "oven.*", for: 0, resolveAfter: 0 });
});
afterEach(() => http.close());

const add = (channel) => stage.call("POST", "/alert-channels", { name: "out", ...channel });
const addWebhook = () => add({ kind: "webhook", url: `${http.url}/hidden_path`, key: SIGNING_KEY });
const sendTest = () => stage.call("POST", "/alert-channels/out/test");
const deliveries = async () => (await stage.call("GET", "/alerts")).items[0].deliveries;

async function smtpServer(options?) {
  const smtp = await smtpReceiver(PASSWORD, options);
  onTestFinished(smtp.close);
  return smtp;
}

test("the Standard Webhooks library accepts the signature, and no altered body", async () => {
  await addWebhook();
  await stage.run(1, { a: { smoke: "Fumée ☁" } });
  const [{ body, headers }] = http.requests;
  const verifier = new Webhook(SIGNING_KEY);
  expect(verifier.verify(body, headers)).toMatchObject({ type: "alert.firing", data: { title: "Fumée ☁" } });
  expect(() => verifier.verify(body.replace("firing", "resolved"), headers)).toThrow();
});

test("a message is retried ever more slowly under one id, across a restart, and none overtakes it", async () => {
  await addWebhook();
  http.status = 503;
  await stage.run(1, SMOKE);
  await stage.run(1, CLEAR);
  stage.services = stage.open();
  await stage.run(13, SMOKE);
  const times = http.requests.map(({ headers }) => Number(headers["webhook-timestamp"]));
  expect(times.map((time) => time - times[0])).toEqual([0, 5, 15, 35]);
  expect((await stage.call("GET", "/alert-channels")).items).toMatchObject([
    { waiting: 3, problem: expect.stringContaining("503 Service Unavailable") },
  ]);

  http.status = 204;
  await stage.run(1, SMOKE);
  expect(http.requests.slice(4).map(({ json }) => json.type)).toEqual([
    "alert.firing",
    "alert.resolved",
    "alert.firing",
  ]);
  expect(new Set(http.requests.map(({ headers }) => headers["webhook-id"])).size).toBe(3);
  expect((await stage.call("GET", "/alert-channels")).items).toMatchObject([{ waiting: 0, problem: null }]);
});

test("a message is given up after a day, visibly, and holds up no other channel", async () => {
  const smtp = await smtpServer();
  await addWebhook();
  await add({ ...smtp.channel, name: "mail" });
  http.status = 500;
  await stage.run(1, SMOKE);
  expect(smtp.mails).toHaveLength(1);
  for (let hour = 0; hour < 26; hour++) {
    stage.wait(3_600_000);
    await stage.deliver();
  }
  expect(http.requests).toHaveLength(25);
  expect(await deliveries()).toContainEqual(expect.objectContaining({ channel: "out", state: "failed", attempts: 25 }));
});

test("a message whose console died falls to another when its lease ends", async () => {
  await addWebhook();
  await stage.poll(SMOKE);
  await stage.evaluate();
  await stage.services.db.alertDelivery.updateMany({ data: { attempts: 1, leaseUntil: new Date(stage.now + 60_000) } });
  await stage.run(11, SMOKE);
  expect(http.requests).toHaveLength(0);
  await stage.run(1, SMOKE);
  expect(http.requests).toHaveLength(1);
});

test("a rule with channels tells only those, and they cannot be removed from under it", async () => {
  await addWebhook();
  await add({ name: "chat", kind: "slack", url: `${http.url}/chat` });
  await stage.call("PUT", "/alert-rules/Smoke", { name: "Smoke", finding: "oven.smoke", for: 0, channels: ["chat"] });
  await stage.run(1, SMOKE);
  expect(http.requests.map(({ path }) => path)).toEqual(["/chat"]);
  expect(await stage.call("DELETE", "/alert-channels/chat")).toMatchObject({ status: 409 });
});

test("Alertmanager is told again each minute, and then of the end, under the same labels", async () => {
  await add({ kind: "alertmanager", url: `${http.url}/prefix/`, user: "am", password: PASSWORD });
  await stage.run(25, SMOKE);
  await stage.run(14, CLEAR);
  const sent = http.requests.map(({ json: [alert] }) => alert);
  const labels = { alertname: "Smoke", app: "bakery", oven: "left", severity: "warning", source: "oven.smoke" };
  expect(sent.map((alert) => [alert.labels, alert.startsAt])).toEqual(Array(4).fill([labels, sent[0].startsAt]));
  expect(sent.map(({ startsAt, endsAt }) => (Date.parse(endsAt) - Date.parse(startsAt)) / 1000)).toEqual([
    3600, 3660, 3720, 125,
  ]);
  expect(http.requests[0]).toMatchObject({
    path: "/prefix/api/v2/alerts",
    headers: { authorization: `Basic ${btoa(`am:${PASSWORD}`)}` },
  });
});

test("a JVM's text stays text in Slack and in mail", async () => {
  const smtp = await smtpServer();
  await add({ kind: "slack", url: http.url });
  await add({ ...smtp.channel, name: "mail" });
  await stage.run(1, { a: { smoke: "<!channel> <http://a.test|b>\r\nBcc: spy@example.test\0" } });

  const [{ body, json }] = http.requests;
  expect(json.text).toContain("&lt;!channel&gt;");
  expect(body.match(/<[^>]*>/g)).toEqual(["<http://console.test/alerts|Open in Beandeck>"]);
  const [{ to, headers, raw }] = smtp.mails;
  expect(to).toEqual(["on-call@example.test"]);
  expect(headers).toMatch(/^Subject: .*FIRING/m);
  expect(headers).not.toMatch(/^Bcc/im);
  expect(raw).toContain("It smells.");
});

test("a test says why mail fails, without the password, and encryption is never dropped", async () => {
  const [smtp, plain] = [await smtpServer(), await smtpServer({ disabledCommands: ["STARTTLS"] })];
  await add(smtp.channel);
  const tried = async (change) => {
    await stage.call("PUT", "/alert-channels/out", { ...smtp.channel, name: "out", ...change });
    return (await sendTest()).problem;
  };
  expect(await tried({ password: "mistyped" })).toContain("The password •••• is wrong");
  expect(await tried({ security: "starttls" })).toMatch(/certificate/i);
  expect(await tried({ security: "starttls", port: plain.channel.port })).toMatch(/STARTTLS/);
  expect([...smtp.mails, ...plain.mails]).toEqual([]);
  expect(await tried({ to: ["a@example.test", "nobody@example.test"] })).toContain("refused the recipient nobody@");
  expect(await tried({})).toBeUndefined();
});

test("a test says why a webhook fails, without its path, and follows no redirect", async () => {
  await addWebhook();
  const host = new URL(http.url).host;
  for (const [status, answer, problem] of [
    [404, "Cannot POST /hidden_path", `${host} answered 404 Not Found.`],
    [410, "channel_is_archived", `${host} answered 410 Gone: channel_is_archived.`],
    [307, "", `${host} answers with a redirect, which is never followed.`],
  ]) {
    Object.assign(http, { status, answer });
    expect(await sendTest()).toMatchObject({ delivered: false, problem });
  }
  expect(http.requests).toHaveLength(3);
  stage.services = stage.open("another secret of thirty-two letters");
  expect((await sendTest()).problem).toContain("another BEANDECK_SECRET");
});

test("secrets outlast an edit, are sent to no new address, and show nowhere", async () => {
  const smtp = await smtpServer();
  const mail = { ...smtp.channel, name: "mail", password: undefined };
  const answers = [
    await addWebhook(),
    await add({ ...mail, password: PASSWORD }),
    await stage.call("PUT", "/alert-channels/out", { name: "out", kind: "webhook" }),
    await stage.call("PUT", "/alert-channels/mail", { ...mail, to: ["other@example.test"] }),
    await stage.call("PUT", "/alert-channels/mail", { ...mail, port: 1 }),
    await add({ name: "bad", kind: "webhook", url: "hidden_path", key: PASSWORD }),
    await add({ name: "keyless", kind: "webhook", url: http.url }),
    await add({ kind: "slack", url: http.url }),
  ];
  expect(answers.map(({ status }) => status)).toEqual([201, 201, 200, 200, 400, 400, 400, 409]);
  await stage.run(1, SMOKE);
  expect([http.requests[0].path, smtp.mails[0].to]).toEqual(["/hidden_path", ["other@example.test"]]);

  const audit = await stage.call("GET", "/audit?q=channel");
  expect(audit.items).toHaveLength(4);
  const stored = await stage.services.db.alertChannel.findMany();
  const everything = JSON.stringify([answers, audit, stored, await stage.call("GET", "/alert-channels")]);
  for (const secret of [PASSWORD, SIGNING_KEY.slice(6), "hidden_path"]) expect(everything).not.toContain(secret);
});
