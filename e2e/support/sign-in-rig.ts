import { afterAll, beforeAll, beforeEach } from "vitest";
import { migrate } from "../../cli/database/migrate";
import { startThrowawayPostgres } from "../../cli/database/throwaway";
import { Lifetime } from "../../cli/system/lifetime";
import { openDatabase } from "../../lib/base/db/client";
import { ChangeBus } from "../../lib/engine/contracts/change-bus";
import { SsoSettings } from "../../lib/engine/contracts/settings/sso";
import { readSettings } from "../../lib/server/environment";
import { grantsOf } from "../../lib/services/accounts/grants";
import { createSignIn } from "../../lib/services/accounts/sign-in";

/** Nothing listens here: its requests are handed to the routes. */
export const CONSOLE = "http://console.test";

/** For vitest: the console's sign-in routes on a real PostgreSQL. */
export function signInRig() {
  const lifetime = new Lifetime();
  const rig = {
    lifetime,
    db: undefined,
    routes(env = {}, sso?) {
      const required = { DATABASE_URL: "unused", BEANDECK_SECRET: "s".repeat(32), BEANDECK_URL: CONSOLE };
      const settings = readSettings({ ...required, ...env }, { sso: sso && SsoSettings.parse(sso) });
      return { settings, ...createSignIn({ db: rig.db, settings, changes: new ChangeBus() }) };
    },
    /** `visit` does the user's part at the provider, and answers its redirect. Answers the roles, or the refusal. */
    async signOn(sso, visit) {
      const { handle, sessionOf, settings } = rig.routes({}, sso);
      const started = await handle(new Request(`${CONSOLE}/api/auth/sso/start`));
      const back = await visit(started.headers.get("location"));
      const finished = await handle(new Request(back, { headers: { cookie: cookiesOf(started) } }));
      const session = await sessionOf(new Headers({ cookie: cookiesOf(finished) }));
      if (!session) return new URL(finished.headers.get("location")).searchParams.get("sso");
      const user = await rig.db.user.findUnique({ where: { id: session.userId } });
      return grantsOf(user, settings.sso.groups).map(({ role }) => role);
    },
  };
  beforeAll(async () => {
    const url = await (await startThrowawayPostgres(lifetime)).database("accounts");
    await migrate(url);
    rig.db = openDatabase(url);
    lifetime.defer(() => rig.db.$disconnect());
  }, 120_000);
  beforeEach(() => rig.db.$executeRaw`TRUNCATE "User", "PasswordAttempts" CASCADE`);
  afterAll(() => lifetime.end());
  return rig;
}

export function cookiesOf(response) {
  return response.headers
    .getSetCookie()
    .map((cookie) => cookie.split(";")[0])
    .join("; ");
}
