import { randomBytes } from "node:crypto";
import { WebSocket } from "ws";

const SIGNED_OFF = 4000;

interface Introduction {
  url: string;
  token: string;
  app: string;
  node?: string;
  secret?: string;
}

/** Passes for an agent that dials in, to try what no real one would. `outcome` is its welcome or its refusal. */
export function dialIn(
  { url, token, secret = randomBytes(32).toString("hex"), ...names }: Introduction,
  answer: (requests: string) => Promise<string>,
) {
  const query = new URLSearchParams({ ...names, process: "7@stand-in" });
  const socket = new WebSocket(`${url.replace(/^http/, "ws")}/api/v1/agent?${query}`, {
    headers: { authorization: `Bearer ${token}`, "beandeck-instance": secret },
  });
  const closed = new Promise<void>((resolve) => socket.on("close", () => resolve()).on("error", () => {}));
  const outcome = new Promise<string>((resolve) => {
    closed.then(() => resolve("closed"));
    socket.on("unexpected-response", (_, { statusCode, headers }) => {
      resolve(`${statusCode} ${headers["beandeck-refusal"]}`);
      socket.terminate();
    });
    socket.on("message", (data) => {
      const message = String(data);
      const word = message.slice(0, message.indexOf(" "));
      if (word === "joined" || word === "refused") resolve(message);
      else
        answer(message.slice(word.length + 1)).then(
          (json) => socket.send(`${word} ${json}`),
          () => socket.terminate(),
        );
    });
  });
  return { outcome, closed, signOff: () => socket.close(SIGNED_OFF), drop: () => socket.terminate() };
}
