import { inflated } from "../../../lib/protocols/connector/deflated";
import { expect } from "../fixtures";
import type { Host } from "../hosts";

// What a node's connector says, read without the console.

const BEAN = 'beandeck:type=Notifications,unit="market"';

export async function listenerOn(node: Host) {
  const request = { type: "read", mbean: 'beandeck:type=Unit,unit="market"', attribute: "Snapshot" };
  const { epoch, notifications } = JSON.parse(inflated(await node.askJolokia<string>(request))._unsafeUnwrap());
  const { columns, rows } = notifications.tables;
  const tables = rows.map((cells) => Object.fromEntries(columns.map((column, index) => [column, cells[index]])));
  return { ...notifications, epoch, tables };
}

/** Returns once the catalog has been checked and a heartbeat has followed every earlier notice to the node. */
export async function catchUp(node: Host): Promise<void> {
  // A probe waits four seconds at most, and a large transaction can take longer to decode.
  for (let isBehind = true; isBehind; ) {
    const asked = performance.now();
    await node.askJolokia({ type: "exec", mbean: BEAN, operation: "probe", arguments: [""] });
    isBehind = performance.now() - asked > 3_900 && (await listenerOn(node)).state === "listening";
  }
}

/** The events that the work causes on each node, as sorted texts such as "UPDATE Item 3" or "ALTER Tag *". */
export async function eventsDuring(nodes: Host[], work: () => Promise<unknown>): Promise<string[][]> {
  await Promise.all(nodes.map(catchUp));
  const starts = await Promise.all(nodes.map(listenerOn));
  await work();
  await Promise.all(nodes.map(catchUp));
  // While a very large transaction is decoded, the heartbeat behind it can be given up as lost.
  for (const node of nodes.filter((_, index) => starts[index].state === "listening"))
    await expect.poll(async () => (await listenerOn(node)).state, { timeout: 60_000 }).toBe("listening");
  return Promise.all(
    nodes.map(async (node, index) => {
      const { epoch, lastSequence: sequence } = starts[index];
      const request = { type: "exec", mbean: BEAN, operation: "eventsAfter", arguments: [epoch, sequence] };
      const { events } = await node.askJolokia<{ events: Record<string, string>[] }>(request);
      return events.map(({ operation, entity, id }) => `${operation} ${entity} ${id ?? "*"}`).sort();
    }),
  );
}

/** A very large insert is one event. If it held the heartbeat up, a RESYNC may follow that event or replace it. */
export function expectOneInvalidation(events: string[], entity: string): void {
  const own = events.filter((event) => event.includes(entity) && !event.startsWith("RESYNC"));
  const isReplaced = own.length === 0 && events.some((event) => event.startsWith("RESYNC"));
  expect(own).toEqual(isReplaced ? [] : [`INSERT ${entity} *`]);
}

export async function expectAllHealthy(api, app: string, nodeCount = 1): Promise<void> {
  const troubles = async () => {
    const { items, listeners } = await api.get(`/apps/${app}/notifications`);
    if (listeners.length < nodeCount) return ["not every node has been polled"];
    return items.filter(({ health }) => health !== "healthy").map(({ table, cause }) => `${table}: ${cause}`);
  };
  await expect.poll(troubles, { timeout: 30_000, intervals: [250] }).toEqual([]);
}

export async function findingKinds(api, app: string): Promise<string[]> {
  return (await api.get(`/apps/${app}/findings`)).items.map(({ kind }) => kind);
}
