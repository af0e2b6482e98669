import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { call, Jvm } from "./jvm";

// What a real agent answers is covered by the browser tests. These are the faults that it cannot be made to have.

async function jvmAnswering(respond) {
  const server = createServer(async (request, response) => respond(response, JSON.parse(await text(request))));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return new Jvm({ url: `http://127.0.0.1:${server.address().port}/jolokia/` });
}

test("reads made together travel as one request, equal ones once, and fail one by one", async () => {
  const bulks = [];
  const jvm = await jvmAnswering((response, bulk) => {
    bulks.push(bulk);
    response.end(
      JSON.stringify(
        bulk.map(({ mbean }) => (mbean === "d:k=bad" ? { status: 500, error: "Boom" } : { status: 200, value: mbean })),
      ),
    );
  });
  const answers = await Promise.all(
    ["d:k=a", "d:k=bad", "d:k=a"].map((mbean) => jvm.ask({ type: "read", mbean }, z.string())),
  );
  expect(answers.map((answer) => answer.match(String, ({ reason }) => reason))).toEqual(["d:k=a", "Boom", "d:k=a"]);
  expect(bulks.map((bulk) => bulk.length)).toEqual([2]);
});

test.each([
  ["a web page", (response) => response.end("<html>Sign in</html>"), "no-answer", "a web page"],
  ["cut-off JSON", (response) => response.end('[{"status":2'), "no-answer", "JSON that is cut off"],
  ["foreign JSON", (response) => response.end('{"ok":true}'), "no-answer", "not Jolokia's"],
  ["a redirect", (response) => response.writeHead(302, { location: "/login" }).end(), "unreachable", "redirect"],
  ["a wrong path", (response) => response.writeHead(404).end(), "unreachable", "no Jolokia agent at /jolokia/"],
  ["a gateway's error", (response) => response.writeHead(504).end(), "no-answer", "HTTP 504"],
  ["a refused caller", (response) => response.end('{"status":403,"error":"Origin"}'), "unreachable", "Origin"],
  ["a dropped connection", (response) => response.destroy(), "no-answer", "broke"],
  ["silence", () => {}, "no-answer", "did not answer within"],
])("%s is named, with whether the request may have run", async (name, respond, kind, cause) => {
  const jvm = await jvmAnswering(respond);
  const answer = await jvm.send({ type: "version" }, z.unknown(), name === "silence" ? 200 : 10_000);
  expect(answer._unsafeUnwrapErr()).toEqual({ kind, reason: expect.stringContaining(cause) });
});

test("an item with a mistyped error or time costs no other", async () => {
  const items = [
    { status: 500, error: [], timestamp: "now" },
    { status: 200, value: "fine" },
  ];
  const jvm = await jvmAnswering((response) => response.end(JSON.stringify(items)));
  const answers = await Promise.all(["d:k=a", "d:k=b"].map((mbean) => jvm.ask({ type: "read", mbean }, z.string())));
  expect(answers.map((answer) => answer.match(String, ({ reason }) => reason))).toEqual(["Status 500", "fine"]);
});

test.each([
  ["UTF-8", "utf8"],
  ["ISO-8859-1", "latin1"],
  ["ISO-8859-1", "utf8"],
])("an answer that names %s and is in %s is read as it was meant", async (charset, encoding) => {
  const jvm = await jvmAnswering((response) =>
    response
      .writeHead(200, { "content-type": `text/plain;charset=${charset}` })
      .end(Buffer.from('[{"status":200,"value":"Zürich"}]', encoding)),
  );
  expect((await jvm.ask({ type: "version" }, z.string()))._unsafeUnwrap()).toBe("Zürich");
});

test("a text that Jolokia would replace is not sent, and costs no other request", async () => {
  const jvm = await jvmAnswering((response, bulk) =>
    response.end(JSON.stringify(bulk.map((request) => ({ status: 200, value: request.arguments[0] })))),
  );
  const answers = await Promise.all([
    jvm.ask(call("d:k=a", "echo", "[null]"), z.string()),
    jvm.send(call("d:k=a", "echo", ['""']), z.string()),
    jvm.ask(call("d:k=a", "echo", "Zürich 😀"), z.string()),
  ]);
  expect(answers.map((answer) => answer.match(String, ({ kind }) => kind))).toEqual([
    "invalid",
    "invalid",
    "Zürich 😀",
  ]);
});
