import { Eraser, ShieldCheck, SlidersHorizontal } from "lucide-react";
import type { ReactNode } from "react";
import { GuardedButton } from "@/components/api/permission";
import { NEEDS_CONNECTOR } from "@/components/nodes/setup";
import { Button } from "@/components/ui/button";
import { formatCount } from "@/lib/base/values/words";
import { can } from "@/lib/features/caches/model/capabilities";
import { ConfigureDialog } from "./configure-dialog";
import { type CachesProps, InvalidateAllDialog } from "./dialogs";
import { VerifyDialog } from "./staleness/verify-dialog";

/** Floats over the page, so that choosing a row moves no other. */
export function BulkActions({ onClear, ...chosen }: CachesProps & { onClear(): void }): ReactNode {
  const guard = { needs: "operator", app: chosen.app, small: true } as const;
  const uncheckable = chosen.caches.find((cache) => !can(cache, "verify"));
  return (
    <div
      role="toolbar"
      aria-label="Selected caches"
      className="sticky bottom-4 z-10 mx-auto flex flex-wrap items-center justify-center gap-2 rounded-lg border border-edge bg-surface px-3 py-2 shadow-lg"
    >
      <span className="font-medium">{formatCount(chosen.caches.length)} selected</span>
      <GuardedButton
        {...guard}
        icon={ShieldCheck}
        disabledBecause={
          uncheckable &&
          (uncheckable.connector ? `${uncheckable.entity} cannot be compared with the database.` : NEEDS_CONNECTOR)
        }
        opens={<VerifyDialog {...chosen} />}
      >
        Check
      </GuardedButton>
      <GuardedButton {...guard} icon={Eraser} opens={<InvalidateAllDialog {...chosen} />}>
        Invalidate
      </GuardedButton>
      <GuardedButton {...guard} icon={SlidersHorizontal} opens={<ConfigureDialog {...chosen} />}>
        Configure
      </GuardedButton>
      <Button small look="quiet" onClick={onClear}>
        Deselect
      </Button>
    </div>
  );
}
