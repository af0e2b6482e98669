import { groupBy } from "@/lib/base/values/collections";
import { formatDuration } from "@/lib/base/values/duration";
import { listed } from "@/lib/base/values/words";
import type { Finding } from "@/lib/services/findings/finding";
import { defineFindingKinds } from "@/lib/services/findings/kinds";

defineFindingKinds("tokens", ["long-lived"]);

const DAY_MS = 86_400_000;
const MAX_ACCESS_MS = DAY_MS;
const MAX_REFRESH_MS = 90 * DAY_MS;

interface Lifetimes {
  client: string;
  grants: string[];
  accessTokenMs: number;
  refreshTokenMs: number;
}

function excesses({
  grants,
  accessTokenMs,
  refreshTokenMs,
}: Lifetimes): { token: string; ms: number; better: string }[] {
  const refreshes = grants.includes("refresh_token");
  return [
    accessTokenMs > MAX_ACCESS_MS && { token: "access", ms: accessTokenMs, better: "Duration.ofMinutes(15)" },
    refreshes &&
      refreshTokenMs > MAX_REFRESH_MS && { token: "refresh", ms: refreshTokenMs, better: "Duration.ofDays(30)" },
  ].filter((excess) => excess !== false);
}

export function isLongLived(client: Lifetimes): boolean {
  return excesses(client).length > 0;
}

export function lifetimeFindings(clients: Lifetimes[]): Finding[] {
  return groupBy(clients.filter(isLongLived), ({ client }) => client).map(([lifetimes]) => {
    const found = excesses(lifetimes);
    const durations = found.map(({ token, ms }) => `${token} tokens last ${formatDuration(ms)}`);
    const calls = found.map(({ token, better }) => `    .${token}TokenTimeToLive(${better})`);
    return {
      kind: "tokens.long-lived",
      severity: "advice",
      title: `The tokens of ${lifetimes.client} have a very long lifetime`,
      evidence: `Its ${listed(durations)}. One that leaks works for that long, unless somebody notices and revokes it.`,
      subject: { client: lifetimes.client },
      snippet: {
        label: "In its RegisteredClient",
        text: ["TokenSettings.builder()", ...calls, "    .build()"].join("\n"),
      },
    };
  });
}
