import { clsx } from "clsx";
import { type ReactNode, useId } from "react";

interface PageProps {
  title: ReactNode;
  description?: ReactNode;
  controls?: ReactNode;
  children: ReactNode;
}

export function Page({ title, description, controls, children }: PageProps): ReactNode {
  return (
    <div className="mx-auto flex w-full max-w-7xl flex-col gap-4 p-4 md:p-6">
      <header className="flex flex-wrap items-end justify-between gap-x-6 gap-y-3">
        <div className="min-w-0">
          <h1 className="wrap-anywhere font-semibold text-xl tracking-tight">{title}</h1>
          {description && <div className="wrap-anywhere mt-0.5 text-muted">{description}</div>}
        </div>
        {controls && <Toolbar>{controls}</Toolbar>}
      </header>
      {children}
    </div>
  );
}

export function Toolbar({ children }: { children: ReactNode }): ReactNode {
  return <div className="flex flex-wrap items-center gap-2">{children}</div>;
}

export function Panel({
  title,
  controls,
  children,
}: {
  title?: ReactNode;
  controls?: ReactNode;
  children: ReactNode;
}): ReactNode {
  const headingId = useId();
  return (
    <section
      aria-labelledby={title ? headingId : undefined}
      className="min-w-0 overflow-hidden rounded-lg border bg-surface"
    >
      {(title || controls) && (
        <div className="flex min-h-11 flex-wrap items-center justify-between gap-x-4 gap-y-2 border-b px-4 py-2">
          {title && (
            <h2 id={headingId} className="wrap-anywhere font-medium">
              {title}
            </h2>
          )}
          {controls && <Toolbar>{controls}</Toolbar>}
        </div>
      )}
      {children}
    </section>
  );
}

export function Columns({ of, children }: { of: 2 | 3; children: ReactNode }): ReactNode {
  return (
    <div className={clsx("grid grid-cols-1 gap-4", of === 2 ? "lg:grid-cols-2" : "lg:grid-cols-3")}>{children}</div>
  );
}

/** Panels one above another, within a column. */
export function Stack({ children }: { children: ReactNode }): ReactNode {
  return <div className="flex min-w-0 flex-col gap-4">{children}</div>;
}

export function SectionTitle({ note, children }: { note?: string; children: ReactNode }): ReactNode {
  return (
    <div className="mt-2 flex flex-wrap items-baseline gap-x-3">
      <h2 className="font-semibold text-base">{children}</h2>
      {note && <p className="text-muted">{note}</p>}
    </div>
  );
}

export function Stats({ children }: { children: ReactNode }): ReactNode {
  return (
    <dl className="grid grid-cols-2 gap-x-6 gap-y-3 px-4 py-3 sm:auto-cols-fr sm:grid-flow-col sm:grid-cols-none">
      {children}
    </dl>
  );
}

export function Stat({
  label,
  note,
  children,
}: {
  label: ReactNode;
  note?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="min-w-0">
      <dt className="text-muted text-xs">{label}</dt>
      <dd className="mt-0.5">
        <span className="block truncate font-semibold text-lg tabular-nums tracking-tight">{children}</span>
        {note && <span className="block text-muted text-xs">{note}</span>}
      </dd>
    </div>
  );
}

export function EmptyState({
  title,
  mark,
  children,
}: {
  title: string;
  mark?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="mx-auto flex max-w-2xl flex-col items-center gap-2 px-4 py-10 text-center">
      <p className="flex gap-2 font-medium">
        {mark}
        {title}
      </p>
      <div className="flex w-full flex-col items-center gap-3 text-muted">{children}</div>
    </div>
  );
}

export function Skeleton({ rows = 4 }: { rows?: number }): ReactNode {
  return (
    <div role="status" aria-label="Loading" className="flex flex-col gap-3 p-4 motion-safe:animate-pulse">
      {[92, 76, 84, 60].slice(0, rows).map((width) => (
        <div key={width} className="h-4 rounded bg-raised" style={{ width: `${width}%` }} />
      ))}
    </div>
  );
}
