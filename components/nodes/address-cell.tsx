import type { ReactNode } from "react";
import { Code } from "@/components/ui/snippet";
import type { AddressView } from "@/lib/core/fleet/address-view";
import type { Origin } from "@/lib/core/fleet/origin";
import { listed } from "@/lib/core/values/words";

export function AddressCell({ url, user, hasToken, ca, clientCert }: AddressView): ReactNode {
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

/** Why the console may not change it. */
export function configured({ origin }: { origin: Origin }): string | undefined {
  return origin === "config" ? "It is declared in the configuration file. Change it there." : undefined;
}
