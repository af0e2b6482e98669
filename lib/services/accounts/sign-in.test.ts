import { beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { identityProvider } from "@/e2e/support/identity-provider";
import { CONSOLE, cookiesOf, signInRig } from "@/e2e/support/sign-in-rig";
import { clientAddressOf, PEER_HEADER } from "@/lib/base/http/client-address";
import { log } from "@/lib/base/log";
import { SsoSettings } from "@/lib/engine/contracts/settings/sso";
import { createUser } from "./accounts";
import { Attempt } from "./attempts";
import { groupOf, membershipsOf } from "./sso-claims";

const rig = signInRig();

describe("passwords", () => {
  const ANN = { email: "ann@example.test", password: "a long enough password" };
  beforeEach(() => createUser(rig.db, ANN, "admin"));

  function signIn(peer, headers = {}, { env = {}, account = ANN } = {}) {
    const all = { "content-type": "application/json", origin: CONSOLE, [PEER_HEADER]: peer, ...headers };
    const sent = { method: "POST", headers: all, body: JSON.stringify(account) };
    return rig.routes(env).handle(new Request(`${CONSOLE}/api/auth/sign-in/email`, sent));
  }
  const statusOf = async (...args) => (await signIn(...args)).status;

  /** How many of these guesses would be checked. It leaves out the checking, which is slow by design. */
  async function guesses(count, addressOf, emailOf = () => ANN.email) {
    let checked = 0;
    for (let index = 0; index < count; index++) {
      const [certain, claimed = certain] = addressOf(index);
      if (await new Attempt(rig.db).maySignIn(emailOf(index), { certain, claimed })) checked++;
    }
    return checked;
  }

  test("a stranger behind the same proxy uses up only their own attempts", async () => {
    const stranger = { "x-forwarded-for": "192.0.2.1" };
    const account = { email: "ANN@example.test", password: "not the password" };
    expect(await statusOf("10.0.0.1", stranger, { account })).toBe(401);
    expect(await guesses(40, () => ["10.0.0.1", "192.0.2.1"])).toBe(4);
    expect(await statusOf("10.0.0.1", stranger)).toBe(429);
    expect(await statusOf("10.0.0.1", { "x-forwarded-for": "192.0.2.2" })).toBe(200);
    expect(await statusOf("10.0.0.1", stranger)).toBe(429);
  });

  test("made-up addresses give ten guesses, and a browser that has signed in is not affected", async () => {
    const cookie = cookiesOf(await signIn("192.0.2.1")).split("; ")[1];
    expect(await guesses(20, (index) => ["192.0.2.1", `10.0.0.${index}`])).toBe(10);
    expect(await statusOf("192.0.2.1")).toBe(429);
    expect(await statusOf("192.0.2.1", { cookie })).toBe(200);
    expect(await statusOf("192.0.2.1", { cookie: `${cookie.slice(0, -4)}AAAA` })).toBe(429);

    const account = { ...ANN, email: "bob@example.test" };
    await guesses(
      5,
      () => ["192.0.2.1"],
      () => account.email,
    );
    expect(await statusOf("192.0.2.1", { cookie }, { account })).toBe(429);
  });

  test("many real addresses get one guess each after thirty, and the user signs in from a new one", async () => {
    expect(await guesses(50, (index) => [`192.0.2.${Math.floor(index / 5)}`])).toBe(30 + 4);
    const env = { BEANDECK_TRUSTED_PROXIES: "10.0.0.0/8" };
    expect(await statusOf("10.0.0.1", { "x-forwarded-for": "198.51.100.7, 192.0.2.1" }, { env })).toBe(429);
    for (const _again of [1, 2])
      expect(await statusOf("10.0.0.1", { "x-forwarded-for": "192.0.2.1, 198.51.100.7" }, { env })).toBe(200);
  });

  test("one client cannot try a password on every account", async () => {
    expect(
      await guesses(
        62,
        () => ["192.0.2.1"],
        (index) => `user-${index}@example.test`,
      ),
    ).toBe(60);
  });
});

test("an address is the same whatever its port or spelling, and IPv6 counts by the /64", () => {
  const of = (peer, forwarded = "") =>
    clientAddressOf(new Headers({ [PEER_HEADER]: peer, "x-forwarded-for": forwarded }), [
      { address: "10.0.0.0", prefix: 8 },
    ]);
  expect(of("::ffff:192.0.2.1", "192.0.2.2")).toEqual({ certain: "192.0.2.1", claimed: "192.0.2.2" });
  expect(of("::ffff:10.0.0.1", "192.0.2.9, 192.0.2.2:4711, 10.0.0.2").certain).toBe("192.0.2.2");
  expect(of("10.0.0.1", "[2001:DB8::1]:4711")).toEqual(of("2001:0db8:0:0:5:6:7:8"));
  expect(of("2001:db8:0:1::1").certain).toBe("2001:db8:0:1::/64");
});

describe("single sign-on", () => {
  let provider;
  beforeAll(async () => {
    provider = await identityProvider(rig.lifetime);
  });
  const settings = (...groups) => ({ ...provider.settings, clientAuthentication: "client_secret_post", groups });
  const BY_ADDRESS = [
    { email: "Ann@example.test", role: "admin" },
    { domain: "example.test", role: "viewer" },
  ];
  const person = (email, more = { email_verified: true }) => ({ sub: email, email, ...more });

  test("a provider that refuses encoded Basic credentials takes the secret in the form", async () => {
    const visit = provider.as(person("ann@example.test"));
    expect(await rig.signOn({ ...provider.settings, groups: BY_ADDRESS }, visit)).toBe("failed");
    expect(await rig.signOn(settings(...BY_ADDRESS), visit)).toEqual(["admin", "viewer"]);
  });

  test("only a verified address at exactly the domain gives a role", async () => {
    const rolesOf = (...user) => rig.signOn(settings(...BY_ADDRESS), provider.as(...user));
    expect(await rolesOf(person("BOB@Example.test"))).toEqual(["viewer"]);
    expect(await rolesOf(person("cy@example.test", {}), person("cy@example.test"))).toEqual(["viewer"]);
    for (const user of [
      [person("ann@example.test", { email_verified: false })],
      [person("ann@example.test", {})],
      [person("ann@example.test", {}), { email: "eve@other.test", email_verified: true }],
      [person("eve@sub.example.test")],
      [person("eve@example.test@other.test")],
      [person("eve@other.test", { groups: [groupOf({ domain: "example.test" })] })],
    ]) {
      expect(await rolesOf(...user), JSON.stringify(user)).toBe("no-role");
    }
  });

  test("a private Google account is not in the domain of its address", () => {
    const groupsOf = (more) =>
      membershipsOf(
        { iss: "https://accounts.google.com", ...person("bob@example.test"), ...more },
        SsoSettings.parse(settings(...BY_ADDRESS)),
      );
    expect(groupsOf({ hd: "example.test" })).toContain(groupOf({ domain: "example.test" }));
    expect(groupsOf({})).toEqual([groupOf({ email: "bob@example.test" })]);
  });

  test("a wildcard in an address is refused, since it would match nobody", () => {
    const entry = { email: "*@example.test", role: "admin" };
    expect(SsoSettings.safeParse(settings(entry)).error.message).toContain("use domain");
  });

  test("the log tells an admin what the provider said of a user who has no role", async () => {
    const warn = vi.spyOn(log, "warn");
    onTestFinished(() => warn.mockRestore());
    const user = person("ann@example.test", { email_verified: false, groups: ["sales"] });
    expect(await rig.signOn(settings(...BY_ADDRESS), provider.as(user))).toBe("no-role");
    expect(warn).toHaveBeenCalledWith(
      { user: "ann@example.test", verified: false, groups: ["sales"] },
      expect.any(String),
    );
  });

  test("an entry names one group, address or domain", () => {
    for (const entry of [{}, { group: "a", domain: "example.test" }])
      expect(SsoSettings.safeParse(settings({ ...entry, role: "admin" })).error.message).toContain("exactly one of");
  });

  test("groups that Entra ID withholds are not taken for none", async () => {
    const rolesOf = (claims) =>
      rig.signOn(
        settings({ group: "6f1c", role: "admin" }),
        provider.as({ sub: "s", preferred_username: "ann@example.test", ...claims }),
      );
    const stored = async () => [(await rig.db.user.findFirst()).groups, await rig.db.auditRow.count()];
    expect(await rolesOf({ groups: ["6f1c"] })).toEqual(["admin"]);
    const before = await stored();

    const overage = {
      _claim_names: { groups: "src1" },
      _claim_sources: { src1: { endpoint: `${provider.settings.issuer}/graph` } },
    };
    expect(await rolesOf(overage)).toBe("too-many-groups");
    expect(await stored()).toEqual(before);

    expect(await rolesOf({})).toBe("no-role");
    expect((await stored())[0]).toEqual([]);
  });
});
