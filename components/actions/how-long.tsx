import type { ReactNode } from "react";
import { ChoiceField, TextField } from "@/components/ui/fields";
import type { FormValues } from "@/components/ui/form";

export const KEEP = "Keep";
export const FOR_NOW = "Just for now";
export const TRIAL = "Trial";

interface HowLongProps {
  value: string;
  onChange(value: string): void;
  /** Some nodes are left out. */
  partial: boolean;
}

/** How long a change to a cache or a pool lasts. */
export function HowLong({ value, onChange, partial }: HowLongProps): ReactNode {
  return (
    <>
      <ChoiceField
        name="howLong"
        label="How long"
        value={value}
        onChange={onChange}
        choices={[
          {
            value: KEEP,
            meaning: "It becomes the desired setting, which nodes that restart or join get too.",
            disabledBecause: partial ? "Only a change to all nodes can be kept." : undefined,
          },
          { value: FOR_NOW, meaning: "Until each node restarts." },
          {
            value: TRIAL,
            meaning: "Compare it with the other nodes. It reverts automatically unless you roll it out.",
          },
        ]}
      />
      {value === TRIAL && <TextField name="revertAfter" label="Revert after" defaultValue="15m" required />}
    </>
  );
}

export function durationFields(value: string, form: FormValues): { keep: boolean; revertAfter: string | undefined } {
  return { keep: value === KEEP, revertAfter: value === TRIAL ? form.text("revertAfter") : undefined };
}
