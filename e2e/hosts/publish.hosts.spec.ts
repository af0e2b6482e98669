import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { projectVersion } from "../../cli/project";
import { LOOPBACK, loopbackUrl, reservePort } from "../../cli/system/ports";
import { scratchDirectory } from "../../cli/system/scratch";
import { test } from "../support/agent";
import { beandeckWith } from "../support/beandeck";
import { expect } from "../support/fixtures";

test.setTimeout(600_000);

/** Keeps what the user `team` uploads. */
async function startRepository(lifetime) {
  const files = new Map<string, Buffer>();
  const server = createServer(async (request, response) => {
    const body = await buffer(request);
    if (request.headers.authorization !== `Basic ${btoa("team:s3cret")}`)
      return response.writeHead(401, { "www-authenticate": 'Basic realm="releases"' }).end();
    if (request.method === "PUT") files.set(request.url, body);
    response.writeHead(files.has(request.url) ? 200 : 404).end(request.method === "GET" ? files.get(request.url) : "");
  });
  const port = await reservePort();
  await once(server.listen(port, LOOPBACK), "listening");
  lifetime.defer(() => void server.close());
  return { files, url: `${loopbackUrl(port)}/releases` };
}

test("the starter is published with all that it needs, with the credentials of settings.xml", async ({ lifetime }) => {
  const { files, url } = await startRepository(lifetime);
  const settings = join(scratchDirectory(lifetime), "settings.xml");
  const login = "<id>nexus</id><username>team</username><password>s3cret</password>";
  writeFileSync(settings, `<settings><servers><server>${login}</server></servers></settings>`);
  const publish = (...args) => beandeckWith({}, "connector", "--settings", settings, "--publish", ...args);

  const withPassword = await publish(url.replace("//", "//team:s3cret@"));
  expect(withPassword).toMatchObject({ code: 1, stderr: expect.stringContaining("must not hold credentials") });
  expect(withPassword.stderr + withPassword.stdout).not.toContain("s3cret");
  expect((await publish("releases")).stderr).toContain("needs the URL of a Maven repository");
  expect((await publish(url)).stderr).toContain("needs a <server> with the id beandeck");
  expect(await publish(url, "--server", "nexus")).toMatchObject({ code: 0, stdout: expect.stringContaining(url) });

  const file = (artifact, type) =>
    files.get(`/releases/dev/beandeck/${artifact}/${projectVersion()}/${artifact}-${projectVersion()}.${type}`);
  const needed = new Set(["beandeck-spring-boot-starter", "beandeck-resource-server"]);
  for (const artifact of needed) {
    expect(file(artifact, "pom"), artifact).toBeDefined();
    if (artifact !== "beandeck-parent") expect(file(artifact, "jar"), artifact).toBeDefined();
    for (const [, other] of String(file(artifact, "pom")).matchAll(/<artifactId>(beandeck-[^<]+)/g)) needed.add(other);
  }
  expect([...needed]).toEqual(expect.arrayContaining(["beandeck-parent", "beandeck-connector-core"]));
});
