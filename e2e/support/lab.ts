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
