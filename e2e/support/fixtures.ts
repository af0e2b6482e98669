import { randomInt, randomUUID } from "node:crypto";
import { test as base, expect } from "@playwright/test";
import { demo } from "./outside";

export { expect };

/** Calls the API, and answers `{status, type, body}`. */
export function apiClient(url, headers = {}) {
  async function call(method, path, body?) {
    const response = await fetch(`${url}/api/v1${path}`, {
      method,
      headers: { "content-type": "application/json", ...headers },
      body: body && JSON.stringify(body),
    });
    return { status: response.status, type: response.headers.get("content-type"), body: await response.json() };
  }
  return {
    call,
    get: async (path) => (await call("GET", path)).body,
    act: (body, app = "shop") => call("POST", `/apps/${encodeURIComponent(app)}/actions`, body),
  };
}

/** The console limits the attempts from one address, which tests that run side by side would reach. */
function anyAddress(): string {
  return `10.${randomInt(256)}.${randomInt(256)}.${randomInt(256)}`;
}

export async function sessionCookie(url, { email, password }) {
  const response = await fetch(`${url}/api/auth/sign-in/email`, {
    method: "POST",
    headers: { "content-type": "application/json", origin: url, "x-forwarded-for": anyAddress() },
    body: JSON.stringify({ email, password }),
  });
  expect(response.status).toBe(200);
  return response.headers.getSetCookie()[0].split(";")[0];
}

export async function giveCookie(context, url, cookie) {
  const [name, value] = cookie.split("=");
  await context.addCookies([{ name, value, url }]);
}

/** `page` is signed in as the admin, and `api` has the admin's API token. */
export const test = base.extend({
  adminCookie: [
    ({ browserName: _ }, use) => sessionCookie(demo().console.url, demo().console).then(use),
    { scope: "worker" },
  ],
  baseURL: ({ browserName: _ }, use) => use(demo().console.url),
  api: ({ baseURL }, use) => use(apiClient(baseURL, { authorization: `Bearer ${demo().console.apiToken}` })),
  page: async ({ page, baseURL, adminCookie }, use) => {
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => message.text().includes("Content Security Policy") && errors.push(message.text()));
    await giveCookie(page.context(), baseURL, adminCookie);
    await use(page);
    expect(errors).toEqual([]);
  },
  userWithRole: ({ api, baseURL }, use) =>
    use(async (role, apps = []) => {
      const { body } = await api.call("POST", "/users", { email: `${role}-${randomUUID()}@example.test`, role, apps });
      const cookie = await sessionCookie(baseURL, body);
      return { ...body, cookie, api: apiClient(baseURL, { cookie }) };
    }),
});

export function outcomes({ body }) {
  return Object.fromEntries(body.results.map(({ node, outcome }) => [node, outcome]));
}

export const ON_BOTH = { "shop-1": "applied", "shop-2": "applied" };

export function row(page, table, text) {
  return page.getByRole("table", { name: table }).getByRole("row").filter({ hasText: text });
}

/** Presses a previewed action's button, and waits for the outcome. */
export async function confirmAction(page, verb, { confirmWith = "", nodes = "2 of 2 nodes" } = {}) {
  const dialog = page.getByRole("dialog");
  await expect(dialog).toContainText("Nothing has changed yet");
  if (confirmWith) {
    await expect(dialog.getByRole("button", { name: verb })).toBeDisabled();
    await dialog.getByLabel(`Type ${confirmWith} to confirm`).fill(confirmWith);
  }
  await dialog.getByRole("button", { name: verb }).click();
  await expect(dialog).toContainText(`Applied and read back on ${nodes}`);
  const shown = await dialog.getByRole("listitem").allInnerTexts();
  await dialog.getByRole("button", { name: "Done" }).click();
  return shown;
}
