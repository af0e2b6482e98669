import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";

/** A CA made with openssl, with a certificate for the server `serverName` and one for a client. */
export function makeCertificates(directory: string, serverName: string) {
  function make(name: string, subject: string, ...extensions: string[]) {
    const signed = name === "ca" ? [] : ["-CA", "ca.pem", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"];
    const request = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "2", "-subj", `/CN=${subject}`];
    const files = ["-keyout", `${name}.key`, "-out", `${name}.pem`];
    const added = extensions.flatMap((extension) => ["-addext", extension]);
    execFileSync("openssl", [...request, ...signed, ...added, ...files], { cwd: directory, stdio: "pipe" });
    const [certFile, keyFile] = [join(directory, `${name}.pem`), join(directory, `${name}.key`)];
    return { certFile, keyFile, cert: readFileSync(certFile, "utf8"), key: readFileSync(keyFile, "utf8") };
  }
  return {
    ca: make("ca", "Test CA"),
    server: make("server", serverName, `subjectAltName=DNS:${serverName}`),
    client: make("client", "console", "extendedKeyUsage=clientAuth"),
  };
}
