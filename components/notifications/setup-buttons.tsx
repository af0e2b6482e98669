import type { ReactNode } from "react";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { SetupDialog } from "./setup-dialog";

/** One button for each unit whose change notification the console can set. */
export function SetupButtons({ app }: { app: string }): ReactNode {
  const units = useApi("GET /apps/{app}/notifications", { app }).data?.setups ?? [];
  return units.map(({ unit, method }) => (
    <GuardedButton key={unit} needs="operator" app={app} opens={<SetupDialog app={app} unit={unit} />}>
      {method === "off" ? "Turn on" : "Change or turn off"}
      {units.length > 1 && ` for ${unit}`}
    </GuardedButton>
  ));
}
