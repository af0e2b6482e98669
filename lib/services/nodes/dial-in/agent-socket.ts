import { err, ok, type Result } from "neverthrow";
import type { WebSocket } from "ws";
import { NOT_CONNECTED } from "@/lib/base/jolokia/dial-in";
import { type Failure, failure } from "@/lib/base/jolokia/failure";

/** An agent that has stopped reading must not fill the console's memory. */
const MAX_UNSENT_BYTES = 4 * 1024 * 1024;

const CUT_OFF = failure("no-answer", "The agent's connection broke before the answer was complete.");

export function timedOut(timeoutMs: number): Failure {
  return failure("no-answer", `The JVM did not answer within ${timeoutMs / 1000} s. It may be frozen or overloaded.`);
}

/**
 * The console's end of one agent's connection. A request is a number, a space and Jolokia's JSON. Its answer has the
 * same number, and in place of the JSON may have ! and why it was rejected, or ? and why its outcome is not known.
 */
export class AgentSocket {
  readonly #socket: WebSocket;
  readonly #waiting = new Map<string, (answer: Result<string, Failure>) => void>();
  #lastId = 0;
  #isHeard = true;

  constructor(socket: WebSocket) {
    this.#socket = socket;
    socket.on("message", (data) => this.#receive(String(data)));
    socket.on("pong", () => (this.#isHeard = true));
    // It is followed by "close".
    socket.on("error", () => {});
    socket.on("close", () => {
      for (const settle of this.#waiting.values()) settle(err(CUT_OFF));
    });
  }

  ask(requests: string, timeoutMs: number): Promise<Result<string, Failure>> {
    const socket = this.#socket;
    if (socket.readyState !== socket.OPEN || socket.bufferedAmount > MAX_UNSENT_BYTES)
      return Promise.resolve(err(NOT_CONNECTED));
    const id = String(++this.#lastId);
    return new Promise((resolve) => {
      const settle = (answer: Result<string, Failure>): void => {
        clearTimeout(timer);
        this.#waiting.delete(id);
        resolve(answer);
      };
      const timer = setTimeout(() => settle(err(timedOut(timeoutMs))), timeoutMs);
      this.#waiting.set(id, settle);
      socket.send(`${id} ${requests}`);
    });
  }

  /** Keeps proxies from closing a quiet connection, and ends one that did not answer the last ping. */
  ping(): void {
    if (!this.#isHeard) this.#socket.terminate();
    else if (this.#socket.readyState === this.#socket.OPEN) this.#socket.ping();
    this.#isHeard = false;
  }

  welcome(app: string, node: string): void {
    this.#socket.send(`joined ${app}\n${node}`);
  }

  /** Names the node that watches the same JVM at another address. */
  tellOfTwin(app: string, node: string): void {
    this.#socket.send(`twin ${app}\n${node}`);
  }

  refuse(reason: string): void {
    this.#socket.send(`refused ${reason}`);
    this.#socket.close();
  }

  drop(): void {
    this.#socket.terminate();
  }

  #receive(message: string): void {
    this.#isHeard = true;
    const space = message.indexOf(" ");
    this.#waiting.get(message.slice(0, space))?.(answerIn(message.slice(space + 1)));
  }
}

function answerIn(text: string): Result<string, Failure> {
  if (text.startsWith("!")) return err(failure("refused", `The agent rejected the request: ${text.slice(1, 300)}`));
  return text.startsWith("?") ? err(failure("no-answer", text.slice(1, 300))) : ok(text);
}
