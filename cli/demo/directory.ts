import { pbkdf2Sync, randomBytes } from "node:crypto";
import type { Lifetime } from "../system/lifetime";
import { refusal, serveJson } from "./json-server";
import type { User } from "./plan";

/** The separate service in which the authorization server looks up its users. */
export function startDirectory(port: number, users: User[], lifetime: Lifetime): Promise<string> {
  const entries = new Map(
    users.map(({ username, password, roles }, index) => [
      `/users/${username}`,
      {
        username,
        passwordHash: hash(password),
        userId: `u-${1001 + index}`,
        roles,
        // No real number starts with 000.
        ssn: `000-00-${1001 + index}`,
        email: `${username}@example.test`,
        isPasswordChangeRequired: roles.includes("SUPPORT"),
      },
    ]),
  );
  return serveJson(port, lifetime, async ({ method, url = "" }) => {
    if (method !== "GET") return refusal(405, "Only GET is supported.");
    // The clients' redirect address, so that a code flow tried in a browser ends on a page.
    if (url.startsWith("/callback?"))
      return { status: 200, body: { message: "The result is in this page's address." } };
    const entry = entries.get(url);
    return entry ? { status: 200, body: entry } : refusal(404, "No such user.");
  });
}

/** In the layout of Spring Security's Pbkdf2PasswordEncoder, with the parameters that the auth sample gives it. */
function hash(password: string): string {
  const salt = randomBytes(16);
  return Buffer.concat([salt, pbkdf2Sync(password, salt, 1000, 32, "sha256")]).toString("hex");
}
