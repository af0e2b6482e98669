import { createHash } from "node:crypto";
import type { Database } from "@/lib/base/db/client";
import type { ClientAddress } from "@/lib/base/http/client-address";

const WINDOW_SECONDS = 60;

/**
 * Wrong passwords in a window. Each limit on a claimed address is below that on a certain one, so that behind a proxy
 * one caller cannot use up what all share, and making addresses up gains little.
 */
const LIMITS = {
  anyAccount: { claimed: 60, certain: 300 },
  oneAccount: { claimed: 5, certain: 10 },
  /** Past this, each address has one try. Refusing that too would let strangers lock the user out. */
  allAddresses: 30,
  /** Strangers have no part in these. */
  knownBrowsers: 10,
  passwordChanges: 10,
};
const SIGN_ON_STEPS = 600;

export const TOO_MANY_ATTEMPTS = "Too many attempts. Wait a minute.";

/**
 * One try, which is counted before it is checked. The counts are in the database, so that more consoles give no more
 * tries. An account that does not exist counts alike.
 */
export class Attempt {
  readonly #counted: string[] = [];

  constructor(private readonly db: Database) {}

  async maySignIn(email: string, { certain, claimed }: ClientAddress): Promise<boolean> {
    const { anyAccount, oneAccount, allAddresses } = LIMITS;
    // Narrowest first, so that a caller who is refused uses up nothing that others share.
    if ((await this.#count("claimed", certain, claimed)) > anyAccount.claimed) return false;
    if ((await this.#count("certain", certain)) > anyAccount.certain) return false;
    if ((await this.#count("claimed", certain, claimed, email)) > oneAccount.claimed) return false;
    const fromAddress = await this.#count("certain", certain, email);
    if (fromAddress > oneAccount.certain) return false;
    return (await this.#count("account", email)) <= allAddresses || fromAddress === 1;
  }

  async maySignInFromKnownBrowser(email: string): Promise<boolean> {
    return (await this.#count("browser", email)) <= LIMITS.knownBrowsers;
  }

  async mayChangePassword(userId: string): Promise<boolean> {
    return (await this.#count("change", userId)) <= LIMITS.passwordChanges;
  }

  /** Each step of single sign-on makes the console call the provider. */
  async maySignOn({ certain, claimed }: ClientAddress): Promise<boolean> {
    if ((await this.#count("sign-on", certain, claimed)) > SIGN_ON_STEPS) return false;
    return (await this.#count("sign-on", certain)) <= 5 * SIGN_ON_STEPS;
  }

  /** Takes back this try alone. Clearing the counts would give whoever is guessing a fresh start. */
  async succeeded(): Promise<void> {
    // One row at a time, as two statements that lock several could deadlock.
    for (const account of this.#counted)
      await this.db.passwordAttempts.updateMany({
        where: { account, count: { gt: 0 } },
        data: { count: { decrement: 1 } },
      });
  }

  async #count(...subject: string[]): Promise<number> {
    // Hashed, because people type their password into the e-mail field.
    const key = createHash("sha256").update(JSON.stringify(subject)).digest("hex");
    this.#counted.push(key);
    const [{ count }] = await this.db.$queryRaw<[{ count: number }]>`
      INSERT INTO "PasswordAttempts" AS known (account, count, until)
      VALUES (${key}, 1, now() + make_interval(secs => ${WINDOW_SECONDS}))
      ON CONFLICT (account) DO UPDATE SET
        count = CASE WHEN known.until > now() THEN known.count + 1 ELSE 1 END,
        until = CASE WHEN known.until > now() THEN known.until ELSE excluded.until END
      RETURNING count`;
    return count;
  }
}

export async function pruneAttempts(db: Database): Promise<void> {
  await db.$executeRaw`DELETE FROM "PasswordAttempts" WHERE until < now()`;
}
