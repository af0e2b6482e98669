// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the configuration file's own variables
import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { actions } from "../../lib/server/features";
import { parseConfig } from "../../lib/services/config/read";
import { inProject } from "../project";
import { jsonSchema, masked } from "./config";

const EXAMPLE = readFileSync(inProject("deploy", "beandeck.yaml"), "utf8");
const ENV = {
  SLACK_WEBHOOK_URL: "https://hooks.example.test/s3cret",
  OIDC_CLIENT_SECRET: "s3cret: #{\n",
  JOLOKIA_PASSWORD: "s3cret",
};

const read = (file, env = ENV) => parseConfig(Buffer.from(file), actions, env);
const utf16be = (text) => Buffer.from(text, "utf16le").swap16();

test("the example reads as it is meant, and is printed without its secrets", () => {
  const config = read(EXAMPLE)._unsafeUnwrap();
  expect(config).toMatchObject({
    nodes: [{ url: "http://auth-1.internal:8778/jolokia/" }],
    apps: {
      shop: { caches: [{ size: 5000 }, { type: "SOFT_WEAK", expiry: "10m" }], pools: [{ unit: null, max: 20 }] },
    },
    alerts: { rules: [{ above: 1500, for: 300_000 }] },
    retention: { history: 90 * 86_400_000, polls: 6 * 3_600_000 },
    sso: { clientSecret: ENV.OIDC_CLIENT_SECRET },
  });
  expect(JSON.stringify(masked(config))).not.toContain("s3cret");
});

test.each([
  ["a byte-order mark", `\uFEFF${EXAMPLE}`],
  ["CRLF", EXAMPLE.replaceAll("\n", "\r\n")],
  ["CR", EXAMPLE.replaceAll("\n", "\r")],
  ["UTF-16", Buffer.from(`\uFEFF${EXAMPLE.replaceAll("\n", "\r\n")}`, "utf16le")],
  ["UTF-16 without a mark", Buffer.from(EXAMPLE, "utf16le")],
  ["big-endian UTF-16", utf16be(`\uFEFF${EXAMPLE}`)],
  [
    "other letter case",
    EXAMPLE.replace(/: (true|false|5k|SoftWeak|10 min|slack|critical|admin|90 days|cache_misses_total)$/gm, (value) =>
      value.toUpperCase(),
    ),
  ],
  [
    "other spellings",
    EXAMPLE.replace("5k", "5,000").replace("SoftWeak", "soft_weak").replace("10 min", "PT10M").replace("true", "yes"),
  ],
])("a file with %s reads the same", (_, file) => {
  expect(read(file)).toEqual(read(EXAMPLE));
});

test.each([
  ["size: 5k", "size: 5.000", 'apps.shop.caches[0].size: "5.000" is not a whole number'],
  ["expiry: 10 min", "expiry: 600", '"600" needs a unit'],
  ["above: 1,500", "above: 1.500", '"1.500" is ambiguous'],
  ["size: 5k", "sise: 5k", "apps.shop.caches[0].sise: is not a known setting"],
  ["role: admin", "role: root", "must be one of viewer, operator, admin"],
  ["${OIDC_CLIENT_SECRET}", "${MISSING}", "the variable MISSING is not set"],
  ["clientId: beandeck", "clientId: “beandeck”", "typographic quotes"],
  ["issuer: https", "issuer: http", "must use https"],
  ["  history: 90", "\thistory: 90", "Tabs are not allowed"],
  ["  history: 90", "\u00A0\u00A0history: 90", "no-break space"],
  ["clientId: beandeck", "clientId:\u00A0beandeck", "no-break space"],
  ["readOnly: false", "retention: {}", "Map keys must be unique"],
  ["url: auth-1.internal:8778", "url: ftp://auth-1", "must start with http://"],
  ["apps: [shop]", "apps: shop", "must be a list"],
])("%j written as %j is refused at its line", (right, wrong, cause) => {
  const line = EXAMPLE.slice(0, EXAMPLE.indexOf(right)).split("\n").length;
  expect(read(EXAMPLE.replace(right, wrong))._unsafeUnwrapErr()).toContainEqual({
    line,
    message: expect.stringContaining(cause),
  });
});

test("a Markdown fence is named, and one inside a value is only text", () => {
  expect(read(`\`\`\`yaml\n${EXAMPLE}\`\`\`\n`)._unsafeUnwrapErr()).toEqual([
    { line: 1, message: expect.stringContaining("Markdown code fence") },
  ]);
  expect(read(EXAMPLE.replace("clientId: beandeck", 'clientId: "```"')).isOk()).toBe(true);
});

test("a code page, a repeated entry and an empty file are refused, and an empty heading is nothing", () => {
  expect(read(Buffer.from("apps:\n  café: {}", "latin1"))._unsafeUnwrapErr()).toMatchObject([{ line: 2 }]);
  expect(read(EXAMPLE.replace("entity: Coupon", "entity: Review"))._unsafeUnwrapErr()).toMatchObject([
    { message: expect.stringContaining("repeats") },
  ]);
  expect(read("alerts:\n  # rules:\n")._unsafeUnwrap()).toEqual(read("{}")._unsafeUnwrap());
  expect(read("# nothing\n")._unsafeUnwrapErr()).toMatchObject([{ message: expect.stringContaining("is empty") }]);
});

test("a value stays the text that was written", () => {
  const secretOf = (written) =>
    read(EXAMPLE.replace("${OIDC_CLIENT_SECRET}", () => written))._unsafeUnwrap().sso.clientSecret;
  expect(["007", "1e3", "a$${B}", "${MISSING:-x}"].map(secretOf)).toEqual(["007", "1e3", "a${B}", "x"]);
});

test("the JSON Schema accepts the example, and catches a slip", () => {
  const valid = new Ajv({ strict: false, validateFormats: false }).compile(jsonSchema());
  expect(valid(parse(EXAMPLE)) || valid.errors).toBe(true);
  expect(valid(parse(EXAMPLE.replace("size:", "sise:")))).toBe(false);
  expect(valid(parse(EXAMPLE.replace("role: admin", "role: root")))).toBe(false);
});
