import { clsx } from "clsx";
import { CircleAlert, CircleCheck, Info, type LucideIcon, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";

export type Tone = "good" | "warn" | "bad" | "neutral";

const TONES: Record<Tone, { text: string; wash: string; fill: string; icon: LucideIcon }> = {
  good: { text: "text-good", wash: "bg-good/10", fill: "bg-good-mark", icon: CircleCheck },
  warn: { text: "text-warn", wash: "bg-warn/10", fill: "bg-warn-mark", icon: TriangleAlert },
  bad: { text: "text-bad", wash: "bg-bad/10", fill: "bg-bad-mark", icon: CircleAlert },
  neutral: { text: "text-muted", wash: "bg-raised", fill: "bg-muted", icon: Info },
};

export function Badge({ tone = "neutral", children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return (
    <span
      className={clsx(
        "inline-flex h-5 items-center gap-1 whitespace-nowrap rounded px-1.5 font-medium text-xs",
        TONES[tone].text,
        TONES[tone].wash,
      )}
    >
      {children}
    </span>
  );
}

export function Dot({ tone }: { tone: Tone }): ReactNode {
  return <span aria-hidden className={clsx("inline-block size-1.5 shrink-0 rounded-full", TONES[tone].fill)} />;
}

export function Status({ tone, children }: { tone: Tone; children: ReactNode }): ReactNode {
  return (
    <span
      className={clsx(
        "inline-flex items-center gap-1.5 whitespace-nowrap align-top",
        tone !== "good" && TONES[tone].text,
      )}
    >
      <Dot tone={tone} />
      {children}
    </span>
  );
}

export function ToneIcon({ tone }: { tone: Tone }): ReactNode {
  const { icon: Icon, text } = TONES[tone];
  return <Icon aria-hidden className={clsx("mt-0.5 size-4 shrink-0", text)} />;
}

export function Notice({ tone, children }: { tone: Tone; children: ReactNode }): ReactNode {
  return (
    <div
      role={tone === "bad" ? "alert" : "status"}
      className={clsx("flex gap-2 rounded-md px-3 py-2", TONES[tone].wash)}
    >
      <ToneIcon tone={tone} />
      <div className="wrap-anywhere min-w-0">{children}</div>
    </div>
  );
}

/** A bar beside a figure. The figure carries the meaning, so the bar is hidden from screen readers. */
export function Meter({ ratio, tone }: { ratio: number; tone: Tone }): ReactNode {
  return (
    <span aria-hidden className="hidden h-1 w-16 overflow-hidden rounded-full bg-line sm:inline-block">
      <span
        className={clsx("block h-full rounded-full transition-[width]", TONES[tone].fill)}
        style={{ width: `${Math.min(1, ratio) * 100}%` }}
      />
    </span>
  );
}
