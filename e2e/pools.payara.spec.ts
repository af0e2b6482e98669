import { expect, test } from "./support/fixtures";
import { hostForTests } from "./support/hosts";

const payara = hostForTests({ host: "payara", connector: true });

test("a pool that belongs to the server is not shown as one of EclipseLink's", async ({ api }) => {
  expect((await api.get(`/apps/${payara.app}/caches`)).items).not.toEqual([]);
  const { items } = await api.get(`/apps/${payara.app}/pools`);
  expect(items.filter(({ unit }) => unit !== null)).toEqual([]);
});

test("the lab's Payara runs no Hazelcast, which would listen beyond loopback", async () => {
  expect(await payara.askJolokia({ type: "search", mbean: "com.hazelcast:*" })).toEqual([]);
});
