import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchDirectory } from "../../cli/system/scratch";
import { Supervisor } from "../../cli/system/supervisor";
import { adapted, expect, tool } from "./support";

/** The shipped site in front of a console, with a certificate that is its own CA. */
export async function startNginx(port, consoleUrl, lifetime) {
  const directory = scratchDirectory(lifetime);
  const file = (name) => join(directory, name);
  const request = "req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost -addext subjectAltName=DNS:localhost";
  execFileSync(tool("openssl"), [...request.split(" "), "-keyout", file("key.pem"), "-out", file("certificate.pem")], {
    stdio: "pipe",
  });
  const site = adapted("nginx.conf", {
    "listen 443": `listen 127.0.0.1:${port}`,
    "beandeck.example.com": "localhost",
    "/etc/beandeck/tls": directory,
    "http://127.0.0.1:3000": consoleUrl,
  });
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (kind) => `${kind}_temp_path ${file(kind)};`,
  );
  // One process, so that no worker under another user has to reach the scratch folder.
  writeFileSync(
    file("nginx.conf"),
    `daemon off; master_process off; pid ${file("pid")}; events {} http { access_log off; ${temporary.join(" ")}\n${site} }`,
  );
  const supervisor = await Supervisor.takeOver(file("processes"), lifetime);
  await supervisor.start({
    name: "nginx",
    command: tool("nginx"),
    args: ["-e", "stderr", "-c", file("nginx.conf")],
    log: file("log"),
  });
  await expect.poll(() => fetch(`http://127.0.0.1:${port}`).then(({ status }) => status, String)).toBe(400);
  return { url: `https://localhost:${port}`, ca: file("certificate.pem") };
}
