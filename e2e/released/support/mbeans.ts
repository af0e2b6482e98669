import type { DemoManifest } from "../../../cli/demo/manifest";

interface ListedBean {
  attr?: Record<string, { type: string }>;
  op?: Record<string, { args: { type: string }[]; ret: string }>;
}

/** The attributes and operations of each connector MBean in the demo's JVMs, by its object name. */
export async function describeMBeans({ shop, auth, jolokia }: DemoManifest): Promise<Record<string, string[]>> {
  const beans: Record<string, string[]> = {};
  for (const node of [...shop.slice(0, 1), auth]) {
    const response = await fetch(`${node.jolokia}/`, {
      method: "POST",
      headers: { authorization: `Basic ${btoa(`${jolokia.user}:${jolokia.password}`)}` },
      body: JSON.stringify({ type: "list", path: "beandeck" }),
    });
    const { value }: { value: Record<string, ListedBean> } = await response.json();
    for (const [keys, bean] of Object.entries(value)) {
      // A claim's name differs from one JVM to the next.
      if (!keys.includes("type=Claim,") && !keys.endsWith("type=Claim")) beans[`beandeck:${keys}`] = membersOf(bean);
    }
  }
  return beans;
}

function membersOf({ attr = {}, op = {} }: ListedBean): string[] {
  return [
    ...Object.entries(attr).map(([name, { type }]) => `${type} ${name}`),
    ...Object.entries(op).map(([name, { args, ret }]) => `${ret} ${name}(${args.map(({ type }) => type).join(", ")})`),
  ].sort();
}
