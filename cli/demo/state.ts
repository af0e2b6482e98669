import { join } from "node:path";
import { z } from "zod";
import { generateSecret, readJson, writeJson } from "../system/files";
import { reservePort } from "../system/ports";

export const SHOP_NODES = ["shop-1", "shop-2"] as const;
export const AUTH_NODE = "auth-1";
export const HIBERNATE_NODES = ["shop-hibernate-1", "shop-hibernate-2"] as const;
export const NODE_NAMES = [...SHOP_NODES, AUTH_NODE, ...HIBERNATE_NODES] as const;
export type NodeName = (typeof NODE_NAMES)[number];

const stateSchema = z.object({ secrets: z.record(z.string(), z.string()), ports: z.record(z.string(), z.int()) });

/** The demo's passwords and ports, each made on first use and then kept between starts. */
export class DemoState {
  readonly directory: string;
  readonly #file: string;
  readonly #state: z.infer<typeof stateSchema>;

  constructor(dataDir: string) {
    this.directory = join(dataDir, "demo");
    this.#file = join(this.directory, "state.json");
    this.#state = readJson(this.#file, stateSchema) ?? { secrets: {}, ports: {} };
  }

  secret(name: string, bytes?: number): string {
    const known = this.#state.secrets[name];
    if (known) return known;
    const secret = generateSecret(bytes);
    this.#state.secrets[name] = secret;
    writeJson(this.#file, this.#state);
    return secret;
  }

  /** To be asked once for each name. The port changes only if another program has taken it. */
  async port(name: string): Promise<number> {
    const port = await reservePort(this.#state.ports[name]);
    this.#state.ports[name] = port;
    writeJson(this.#file, this.#state);
    return port;
  }
}
