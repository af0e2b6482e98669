import type { ReactNode } from "react";
import { Code } from "@/components/ui/snippet";
import { dialsIn } from "@/lib/base/jolokia/address";
import { listed } from "@/lib/base/values/words";
import type { AddressView } from "@/lib/services/nodes/address-view";

export function AddressCell({ url, user, hasToken, ca, clientCert }: AddressView): ReactNode {
  if (dialsIn({ url })) return <span className="text-muted">Dials in</span>;
  const options = [
    user && "a password",
    hasToken && "a bearer token",
    clientCert && "a client certificate",
    ca && "a private CA",
  ];
  const inUse = options.filter((option) => typeof option === "string");
  return (
    <>
      <Code>{url}</Code>
      <span className="block text-muted text-xs">
        {inUse.length > 0 ? `With ${listed(inUse)}` : "Without credentials"}
      </span>
    </>
  );
}
