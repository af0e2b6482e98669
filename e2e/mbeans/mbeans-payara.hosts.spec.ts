import { expect, test } from "../support/fixtures";
import { hostForTests, SECRET } from "../support/hosts";
import { readEveryMBean } from "../support/mbeans";

const payara = hostForTests({ host: "payara", connector: true });

test("all of Payara's MBeans can be opened, and none gives its pool's password away", async ({ api }) => {
  const inJvm = await payara.askJolokia({ type: "read", mbean: "amx:type=property,name=Password,*" });
  expect(JSON.stringify(inJvm)).toContain(SECRET);

  const beans = await readEveryMBean(api, payara.app);
  expect(beans.length).toBeGreaterThan(200);
  expect(beans.filter(({ items }) => items?.length !== 1)).toEqual([]);
  expect(beans.filter((bean) => JSON.stringify(bean).includes(SECRET)).map(({ name }) => name)).toEqual([]);
});
