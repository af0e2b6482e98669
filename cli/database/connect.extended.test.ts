import { chmodSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { makeCertificates } from "../../e2e/support/certificates";
import { openDatabase } from "../../lib/base/db/client";
import { claimDatabase } from "../maintenance/restore";
import { Lifetime } from "../system/lifetime";
import { scratchDirectory } from "../system/scratch";
import { handToServer } from "./account";
import { withConnection } from "./connect";
import { migrate } from "./migrate";
import { startThrowawayPostgres } from "./throwaway";

const lifetime = new Lifetime();
const urls = { plain: "", tls_only: "", plain_only: "", either: "" };
let ca: string;
let otherCa: string;

/** Like a managed host: a certificate for `localhost` from an authority of its own, and a time zone that is not UTC. */
beforeAll(async () => {
  const directory = scratchDirectory(lifetime);
  chmodSync(directory, 0o755);
  const { server, ca: authority } = makeCertificates(directory, "localhost");
  [ca, otherCa] = [authority.certFile, makeCertificates(scratchDirectory(lifetime), "other").ca.certFile];
  handToServer(server.keyFile);
  const rules = ["hostnossl tls_only all all reject", "hostssl plain_only all all reject"];
  writeFileSync(join(directory, "hba"), [...rules, "host all all all scram-sha-256"].join("\n"));
  const managed = await startThrowawayPostgres(lifetime, [
    ...["ssl=on", `ssl_cert_file=${server.certFile}`, `ssl_key_file=${server.keyFile}`],
    ...[`hba_file=${join(directory, "hba")}`, "timezone=Asia/Tokyo"],
  ]);
  for (const name of ["tls_only", "plain_only", "either"]) urls[name] = await managed.database(name);
  urls.plain = await (await startThrowawayPostgres(lifetime)).database("plain");
}, 120_000);
afterAll(() => lifetime.end());

const ENCRYPTED = "SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()";

/** Whether the command line's connection is encrypted, or why it fails. The console's must do the same. */
async function outcome(url) {
  const asked = withConnection(url, async (client) => (await client.query(ENCRYPTED)).rows[0].ssl);
  const result = await asked.catch(({ message }) => message);
  if (typeof result === "string" && result.includes("cannot be used")) return result;
  const db = openDatabase(url);
  const pooled = await Promise.all([
    db.$queryRawUnsafe(ENCRYPTED),
    db.direct`SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()`,
  ]).then(
    (answers) => answers.map(([{ ssl }]) => ssl),
    () => "failed",
  );
  await db.$disconnect();
  expect(pooled).toEqual(typeof result === "string" ? "failed" : [result, result]);
  return result;
}

const untrusted = expect.stringContaining("add sslrootcert=/path/to/ca.pem");
const misnamed = expect.stringContaining("Use the host name that is in the certificate");

test.each([
  ["plain", "", false],
  ["plain", "sslmode=prefer", false],
  ["plain", "sslmode=require", expect.stringContaining("Turn on TLS in the server")],
  ["either", "sslmode=disable", false],
  ["either", "sslmode=allow", false],
  ["either", "sslmode=prefer", true],
  ["plain_only", "sslmode=prefer", false],
  ["tls_only", "", true],
  ["tls_only", "sslmode=disable", expect.stringContaining("use sslmode=require")],
  ["either", "sslmode=require", true],
  ["either", "sslmode=require&channel_binding=require", true],
  ["either", "sslmode=require&schema=public&pgbouncer=true&connection_limit=1&connect_timeout=15", true],
  ["either", "sslmode=no-verify", true],
  ["either", "sslmode=require&sslrootcert=CA", true],
  ["either", "sslmode=require&sslrootcert=OTHER", untrusted],
  ["either", "sslmode=require&sslaccept=strict", untrusted],
  ["either", "sslmode=verify-ca&sslrootcert=CA", true],
  ["either", "sslmode=verify-ca&sslrootcert=OTHER", untrusted],
  ["either", "sslmode=verify-ca", untrusted],
  ["either", "sslmode=verify-full", untrusted],
  ["either", "sslmode=verify-full&sslrootcert=system", untrusted],
  ["either", "sslmode=verify-full&sslrootcert=CA", misnamed],
  ["either", "sslmode=verify-full&sslrootcert=CA&host=localhost", true],
  ["either", "ssl=true", untrusted],
  ["either", "sslrootcert=CA", misnamed],
  ["either", "sslmode=verify_full", expect.stringContaining('not "verify_full"')],
  ["either", "sslmode=verify-ca&sslrootcert=/no/ca.pem", expect.stringContaining("/no/ca.pem, which cannot be read")],
  ["either", "password=wrong", expect.stringContaining("must be percent-encoded")],
])("the database %s with ?%s", async (name, query, expected) => {
  const files = { CA: ca, OTHER: otherCa };
  expect(await outcome(`${urls[name]}?${query.replace(/CA|OTHER/, (key) => files[key])}`)).toEqual(expected);
});

test("a URL's options and name are kept, but the session is in UTC and a restore still sees the console", async () => {
  const url = `${urls.either}?options=-c%20work_mem%3D7MB%20-c%20timezone%3DEurope/Paris&application_name=ours`;
  const claim = () => withConnection(url, (client) => claimDatabase(client, []));
  expect(await claim()).toBe(false);
  const db = openDatabase(url);
  onTestFinished(() => db.$disconnect());
  expect(
    await db.direct`SELECT current_setting('TimeZone') zone, current_setting('work_mem') memory,
      current_setting('application_name') AS name`,
  ).toEqual([{ zone: "UTC", memory: "7MB", name: "beandeck-console ours" }]);
  await expect(claim()).rejects.toThrow("A console is connected");
});

test("a URL without a password is told so", async () => {
  expect(await outcome(urls.either.replace(/:[^:@/]+@/, "@"))).toContain("the URL has none");
});

test("a search path that leads elsewhere is refused before any table is created", async () => {
  const query = (sql) => withConnection(urls.plain, async (client) => (await client.query(sql)).rows);
  await query("CREATE SCHEMA elsewhere");
  await expect(migrate(`${urls.plain}?options=-c%20search_path%3Delsewhere`)).rejects.toThrow("leads to elsewhere");
  expect(await query("SELECT tablename FROM pg_tables WHERE schemaname IN ('public', 'elsewhere')")).toEqual([]);
});
