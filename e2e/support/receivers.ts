import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";

// Real servers on loopback, for alerts to be delivered to.

export const SIGNING_KEY = `whsec_${Buffer.from("a key that only these tests use!").toString("base64")}`;

/** Answers with `status` and `answer`, which a test may change, and keeps every request. */
export async function httpReceiver(port = 0) {
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const { status, answer } = receiver;
    receiver.requests.push({ path: request.url, headers: request.headers, body, json: JSON.parse(body), status });
    response.writeHead(status, { location: "/elsewhere" }).end(answer);
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const receiver = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    status: 200,
    answer: "",
    requests: [],
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
  return receiver;
}

/** Takes mail from the user `beandeck` with this password, for anyone but nobody@. */
export async function smtpReceiver(password, { port = 0, ...options } = {}) {
  const mails = [];
  const server = new SMTPServer({
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth: (login, _session, done) =>
      login.username === "beandeck" && login.password === password
        ? done(null, { user: login.username })
        : done(new Error(`The password ${login.password} is wrong`)),
    onRcptTo: ({ address }, _session, done) => done(address.startsWith("nobody@") ? new Error("No such user") : null),
    async onData(stream, { envelope }, done) {
      const to = envelope.rcptTo.map(({ address }) => address);
      const raw = await text(stream);
      mails.push({ to, raw, headers: raw.slice(0, raw.indexOf("\r\n\r\n")) });
      done();
    },
    ...options,
  });
  // A client that refuses the certificate hangs up, which the server reports as its own error.
  server.on("error", () => {});
  await once(server.listen(port, "127.0.0.1"), "listening");
  const channel = {
    kind: "email",
    host: "127.0.0.1",
    port: (server.server.address() as AddressInfo).port,
    security: "none",
    user: "beandeck",
    password,
    from: "beandeck@example.test",
    to: ["on-call@example.test"],
  };
  return { mails, channel, close: () => new Promise((resolve) => server.close(resolve)) };
}
