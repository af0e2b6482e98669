import { expect, test } from "vitest";
import { warningsAbout } from "./warnings";

const clients = [
  { client: "web", grants: ["authorization_code"] },
  { client: "batch", grants: ["client_credentials", "urn:acme:otp"] },
];
const about = (conditions, registry = {}) =>
  warningsAbout([{ claim: "tier", from: "constant", value: 1, ...conditions }], {
    clients,
    complete: true,
    absent: ["Web "],
    ...registry,
  });

test.each([
  [{ clients: ["Web "] }, 'names the client "Web ", which does not exist. Did you mean "web"?'],
  [{ grants: ["password"] }, 'names the grant "password", which no known client has.'],
  [{ grants: ["otp"] }, 'names the grant "otp", which no known client has. Did you mean "urn:acme:otp"?'],
  [{ grants: ["refresh_token"] }, "names the grant refresh_token, which no client may use."],
  [
    { grants: ["client_credentials"], clients: ["web"] },
    "names the grant client_credentials, which none of its clients may use.",
  ],
  [{ grants: ["client_credentials"], tokenTypes: ["id"] }, "is for ID tokens, which client_credentials never gives."],
])("a rule for %j is warned of", (conditions, fault) => {
  expect(about(conditions)).toEqual([`The rule for tier ${fault}`]);
});

test("nothing is said of a rule that can match, or of clients that cannot be listed", () => {
  expect(about({ grants: ["urn:acme:otp"], clients: ["web", "batch"] })).toEqual([]);
  expect(about({ grants: ["refresh_token"] }, { complete: false })).toEqual([]);
});
