import { expect, test } from "vitest";
import { hashOf, unitNames } from "./session-name";

function namesOf(sessions: string[], taken?: string[]) {
  const names = unitNames(sessions, taken);
  return sessions.map((session) => names.get(session));
}

test.each([
  ["/file:/tmp/payaramicro-rt81tmp/applications/shop/WEB-INF/classes/_orders", "orders"],
  ["/vfs:/content/shop.war/WEB-INF/classes/_order_book", "order_book"],
  ["shop#1/file:/wls/tmp/_WL_user/shop/x1y/war/WEB-INF/lib/_wl_cls_gen.jar_orders", "orders"],
  ["/file:/opt/shop/model-1.0.jar_orders_url=jdbc:h2:/data/_db;PASSWORD=hunter2_user=sa", "orders"],
  ["/jar:nested:/opt/shop.jar/!BOOT-INF/classes/!/_orders_nonJtaDataSource=1234567", "orders"],
  ["/orders_transactionType=RESOURCE_LOCAL", "orders"],
  ["my_session", "my_session"],
])("the session %s is the unit %s", (session, unit) => {
  expect(namesOf([session])).toEqual([unit]);
});

test("units of one name are told apart by their applications, whatever folder they were unpacked to", () => {
  const inFolders = (one: string, other: string) =>
    namesOf([
      `/file:/${one}/applications/shop/WEB-INF/classes/_default`,
      `/file:/${other}/applications/crm/WEB-INF/classes/_default`,
    ]);
  expect(inFolders("a", "b")).toEqual(["shop/default", "crm/default"]);
  expect(inFolders("z", "y")).toEqual(["shop/default", "crm/default"]);
});

test("no two units get one name, nor one that the connector has given", () => {
  expect(namesOf(["/file:/a/_main_url=one", "/file:/a/_main_url=two"], ["main"])).toEqual(["main (2)", "main (3)"]);
});

test("the hash is Java's", () => {
  expect(hashOf("hello")).toBe(99162322);
  expect(hashOf("polygenelubricants")).toBe(-2147483648);
});
