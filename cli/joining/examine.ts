import { z } from "zod";
import { call, Jvm } from "../../lib/base/jolokia/jvm";
import type { JvmAddress } from "../../lib/base/jolokia/transport";
import type { Inventory } from "../../lib/features/inventory/judge";
import { readInventory } from "../../lib/features/inventory/read";
import { collectionLimitProbe, describeCollectionLimit } from "../../lib/features/runtime/collection-limit";
import { openAgentProbe } from "../../lib/features/runtime/open-agent";
import { probes } from "../../lib/server/features";
import { type ConnectionTest, testConnection } from "../../lib/services/nodes/connection-test";
import { POLICY_FILE } from "./policy";

interface Warning {
  kind: "no-password" | "no-policy" | "no-tls" | "collection-limit";
  text: string;
}

export type Examination = ConnectionTest & { url: string; warnings: Warning[]; inventory?: Inventory | undefined };

/** The console's own connection test, and how well the agent is protected. It changes nothing in the JVM. */
export async function examine(address: JvmAddress): Promise<Examination> {
  const { url } = address;
  const jvm = new Jvm(address);
  const test = await testConnection(jvm, probes);
  if (!test.reachable) return { url, ...test, warnings: [] };

  const open = await openAgentProbe.read(jvm).unwrapOr(false);
  const limit = await collectionLimitProbe.read(jvm).unwrapOr(null);
  // A harmless operation of the MBean that also dumps the heap and loads native code.
  const diagnostics = await jvm.send(call("com.sun.management:type=DiagnosticCommand", "vmVersion"), z.unknown());
  const warnings: (Warning | false)[] = [
    open && { kind: "no-password", text: "The agent answers without credentials. Give it a user and a password." },
    diagnostics.isOk() && {
      kind: "no-policy",
      text: `The agent runs diagnostic commands, which can write files and load code. Give it the policy ${POLICY_FILE}.`,
    },
    !/^(https:|http:\/\/(localhost|127\.[\d.]+|\[::1\])[:/])/.test(url) && {
      kind: "no-tls",
      text: "Credentials and answers cross the network unencrypted. Set protocol=https on the agent.",
    },
    limit !== null && { kind: "collection-limit", text: describeCollectionLimit(limit) },
  ];
  const inventory = await readInventory(jvm.lenient()).unwrapOr(undefined);
  return { url, ...test, inventory, warnings: warnings.filter((warning) => warning !== false) };
}
