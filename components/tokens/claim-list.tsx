import type { ReactNode } from "react";
import { Fact, Facts } from "@/components/ui/facts";
import { formatMoment } from "@/components/ui/format";
import { Code } from "@/components/ui/snippet";
import { Badge } from "@/components/ui/status";
import type { Claim } from "@/lib/features/tokens/claims/preview";

const TIMES = ["iat", "nbf", "exp", "auth_time"];

export function ClaimList({
  claims,
  controlFor,
}: {
  claims: Claim[];
  controlFor?(claim: Claim): ReactNode;
}): ReactNode {
  return (
    <Facts>
      {claims
        .toSorted((one, other) => one.name.localeCompare(other.name))
        .map((claim) => (
          <Fact key={claim.name} name={<Code>{claim.name}</Code>} control={controlFor?.(claim)}>
            {claim.personal ? <Badge>personal, masked</Badge> : <Code>{claim.value}</Code>}
            {TIMES.includes(claim.name) && /^\d{1,11}$/.test(claim.value ?? "") && (
              <span className="ml-2 text-muted text-xs">{formatMoment(Number(claim.value) * 1000)}</span>
            )}
          </Fact>
        ))}
    </Facts>
  );
}
