import pg from "pg";
import { type DatabaseAddress, parseDatabaseUrl } from "./database-url";

/** How the `application_name` of a console's connections begins, by which a restore can tell that one is running. */
export const CONSOLE_CONNECTION = "beandeck-console";

const NO_TLS = /does not support SSL/;

/** A refusal by pg_hba.conf, a pooler or a host's proxy, or a failed handshake. Never a wrong password or certificate. */
const OTHER_WAY_MAY_WORK = /^(28000|08P01|XX000|EPROTO|ERR_SSL_.*)$/;

type Checkout = (error: Error | undefined, client: pg.PoolClient | undefined, release: () => void) => void;

/** Opens connections to one database. The console and the command line open theirs nowhere else. */
export class Connections {
  readonly place: string;
  readonly #config: pg.ClientConfig;
  #tls: DatabaseAddress["tls"];

  constructor(url: string, { asConsole = false }: { asConsole?: boolean } = {}) {
    const { place, config, tls } = parseDatabaseUrl(url);
    const names = [asConsole && CONSOLE_CONNECTION, config.application_name].filter(Boolean);
    this.place = place;
    this.#config = { ...config, application_name: names.join(" ") };
    this.#tls = tls;
  }

  /** A lost connection also fails the query in progress, or the next one, which is where it is reported. */
  open(limits: Pick<pg.ClientConfig, "connectionTimeoutMillis" | "query_timeout">): Promise<pg.Client> {
    return this.#eitherWay(async () => {
      const client = new pg.Client({ ...this.#current(), ...limits }).on("error", () => {});
      try {
        await client.connect();
        return client;
      } catch (error) {
        client.connection.stream.destroy();
        throw error;
      }
    });
  }

  /** `waitMs` is how long a query may wait for a free connection, and `connectMs` how long the server may take. */
  pool({ waitMs, connectMs }: { waitMs: number; connectMs: number }): pg.Pool {
    const current = (): pg.ClientConfig => ({ ...this.#current(), connectionTimeoutMillis: connectMs });
    class Client extends pg.Client {
      constructor() {
        super(current());
      }
    }
    const pool = new pg.Pool({ Client, connectionTimeoutMillis: waitMs });
    const checkOut: () => Promise<pg.PoolClient> = pool.connect.bind(pool);
    // The pool's own `query` passes a callback.
    const connect = (callback?: Checkout): Promise<unknown> => {
      const connecting = this.#eitherWay(checkOut);
      if (!callback) return connecting;
      return connecting.then(
        (client) => callback(undefined, client, client.release),
        (error: Error) => callback(error, undefined, () => {}),
      );
    };
    return Object.assign(pool, { connect });
  }

  #current(): pg.ClientConfig {
    const [tls] = this.#tls;
    // A copy, because the driver hides the key in the object that it is given.
    return { ...this.#config, ssl: tls && { ...tls } };
  }

  /** The driver cannot fall back as `allow` and `prefer` ask. The way that worked is tried first from then on. */
  async #eitherWay<T>(connect: () => Promise<T>): Promise<T> {
    const order = this.#tls;
    try {
      return await connect();
    } catch (first) {
      const { message, code = "" } = first as NodeJS.ErrnoException;
      if (order.length === 1 || !(NO_TLS.test(message) || OTHER_WAY_MAY_WORK.test(code))) throw first;
      this.#tls = [order[1], order[0]];
      return connect().catch((second: Error) => {
        this.#tls = order;
        throw NO_TLS.test(second.message) ? first : second;
      });
    }
  }
}
