import { randomBytes, randomInt } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { dialIn } from "../../e2e/support/dialling-agent";
import type { Replay } from "./replay";

// The pauses of the real agent, from DialIn.java.
const FIRST_PAUSE_MS = 1_000;
const MAX_PAUSE_MS = 20_000;

export interface Membership {
  name: string;
  from: number;
  until: number;
}

interface Joining {
  url: string;
  token: string;
  replay: Replay;
}

let podsStarted = 0;

/** Passes for a JVM with the agent: it dials in, comes back when its connection breaks, and signs off. */
export class Pod implements Membership {
  readonly app: string;
  readonly name = `pod-${++podsStarted}`;
  readonly from = Date.now();
  until = Infinity;
  readonly #startTime = Date.now() - podsStarted * 1_000_000;
  #connection: ReturnType<typeof dialIn> | undefined;

  constructor(app: string, joining: Joining) {
    this.app = app;
    this.#keepConnected(joining);
  }

  signOff(): void {
    this.until = Date.now();
    this.#connection?.signOff();
  }

  async #keepConnected({ url, token, replay }: Joining): Promise<void> {
    const introduction = { url, token, app: this.app, node: this.name, secret: randomBytes(32).toString("hex") };
    let pause = FIRST_PAUSE_MS;
    while (this.until === Infinity) {
      const began = Date.now();
      this.#connection = dialIn(introduction, (requests) => replay(requests, this.#startTime));
      await this.#connection.closed;
      pause = Math.min(MAX_PAUSE_MS, 2 * (Date.now() - began > MAX_PAUSE_MS ? FIRST_PAUSE_MS : pause));
      await sleep(randomInt(pause / 2, pause), undefined, { ref: false });
    }
  }
}

/** A fleet of a constant size, in which the oldest pod can be replaced. */
export class Pods {
  /** With those that have left. */
  readonly all: Pod[];
  readonly #joining: Joining;
  #oldest = 0;

  constructor(apps: string[], joining: Joining) {
    this.#joining = joining;
    this.all = apps.map((app) => new Pod(app, joining));
  }

  get running(): Pod[] {
    return this.all.slice(this.#oldest);
  }

  replaceOldest(): void {
    const oldest = this.all[this.#oldest++];
    if (!oldest) return;
    this.all.push(new Pod(oldest.app, this.#joining));
    oldest.signOff();
  }

  stop(): void {
    for (const pod of this.running) pod.signOff();
  }
}
