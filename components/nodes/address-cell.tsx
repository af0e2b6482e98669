import type { ReactNode } from "react";
import { Code } from "@/components/ui/snippet";
import type { AddressView } from "@/lib/core/fleet/address-view";
import type { Origin } from "@/lib/core/fleet/origin";
import { capitalized } from "@/lib/core/values/words";

export function AddressCell({ url, user, hasToken, ca, clientCert }: AddressView): ReactNode {
  const credentials = [user && "password", hasToken && "bearer token", clientCert && "client certificate"];
  const options = [credentials.filter(Boolean).join(", ") || "no credentials", ca && "private CA"];
  return (
    <>
      <Code>{url}</Code>
      <span className="block text-muted text-xs">{capitalized(options.filter(Boolean).join(", "))}</span>
    </>
  );
}

/** Why the console may not change it. */
export function configured({ origin }: { origin: Origin }): string | undefined {
  return origin === "config" ? "It is declared in the configuration file. Change it there." : undefined;
}
