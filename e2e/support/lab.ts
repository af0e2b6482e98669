import { expect } from "./fixtures";

export const ONE_NODE = { nodes: "1 of 1 node" };

/** Runs an action on a lab's one node, expects it applied, and answers that node's result. */
export async function applied(api, lab, action) {
  const { body } = await api.act(action, lab.app);
  expect(body.results?.[0], JSON.stringify(body)).toMatchObject({ outcome: "applied" });
  return { ...body.results[0], id: body.id };
}

export async function cacheOf(api, lab, entity, unit = "lab") {
  const { items } = await api.get(`/apps/${lab.app}/caches`);
  return items.find((cache) => cache.entity === entity && cache.unit === unit);
}

export async function awaitUnits(api, lab, units = ["archive", "lab"]) {
  const listed = async () =>
    (await api.get(`/apps/${lab.app}/units`)).items.filter(({ reading }) => reading === "fresh");
  await expect.poll(async () => (await listed()).map(({ unit }) => unit)).toEqual(units);
}

/** All that the console says of a lab, as one text in which to look for a secret. */
export async function everythingSaid(api, lab) {
  const paths = ["caches", "pools", "findings", "units", "units/lab", "units/archive", "units/lab/queries"];
  const answers = [...paths.map((path) => `/apps/${lab.app}/${path}`), "/apps", "/nodes", "/audit"];
  return JSON.stringify(await Promise.all(answers.map(api.get)));
}

export async function findingsOf(api, { app }, kind = "") {
  return (await api.get(`/apps/${app}/findings`)).items.filter((finding) => finding.kind.startsWith(kind));
}

/** Resolves once each node of the app that is up has been polled that many more times. */
export async function polls(api, { app }, count) {
  const answeredAt = async () =>
    (await api.get("/nodes")).items
      .filter((node) => node.app === app && node.status === "up")
      .map((node) => node.answeredAt);
  for (let seen = 0; seen < count; seen++) {
    const before = await answeredAt();
    await expect
      .poll(async () => (await answeredAt()).some((at) => before.includes(at)), { intervals: [100] })
      .toBe(false);
  }
}
