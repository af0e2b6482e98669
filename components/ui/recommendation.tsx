import type { ReactNode } from "react";
import { type Tone, ToneIcon } from "./status";

/** A verdict with its reasons, and the button that applies it. */
export function Recommendation({
  tone,
  title,
  remarks,
  children,
}: {
  tone: Tone;
  title: string;
  remarks: string[];
  children: ReactNode;
}): ReactNode {
  return (
    <div className="flex flex-wrap items-center justify-between gap-x-6 gap-y-3 px-4 py-3">
      <div className="flex min-w-0 flex-1 basis-80 gap-2">
        <span className="mt-0.5">
          <ToneIcon tone={tone} />
        </span>
        <div className="min-w-0">
          <h2 className="font-semibold text-base">{title}</h2>
          {remarks.map((remark) => (
            <p key={remark} className="text-muted">
              {remark}
            </p>
          ))}
        </div>
      </div>
      {children}
    </div>
  );
}
