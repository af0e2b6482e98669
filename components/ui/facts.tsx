import type { ReactNode } from "react";

/** Named values, one to a line. */
export function Facts({ children }: { children: ReactNode }): ReactNode {
  return <dl className="divide-y">{children}</dl>;
}

interface FactProps {
  name: ReactNode;
  /** What the value means, in a line. */
  note?: ReactNode;
  control?: ReactNode;
  children: ReactNode;
}

export function Fact({ name, note, control, children }: FactProps): ReactNode {
  return (
    <div className="grid gap-x-4 px-4 py-2.5 sm:grid-cols-[minmax(0,3fr)_minmax(0,5fr)]">
      <dt className="wrap-anywhere text-muted">{name}</dt>
      <dd className="flex items-start justify-between gap-3">
        <div className="wrap-anywhere min-w-0">
          {children}
          {note && <p className="text-muted text-xs">{note}</p>}
        </div>
        {control && <div className="-my-1 -mr-2 flex shrink-0">{control}</div>}
      </dd>
    </div>
  );
}

export function Footnote({ children }: { children: ReactNode }): ReactNode {
  return <p className="border-t px-4 py-2 text-muted text-xs">{children}</p>;
}
