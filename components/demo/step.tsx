import type { ReactNode } from "react";
import { Toolbar } from "@/components/ui/layout";

export function Step({
  number,
  title,
  text,
  children,
}: {
  number: number;
  title: string;
  text: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <li aria-label={title} className="flex min-w-0 flex-col gap-3 bg-surface p-4">
      <div>
        <h3 className="flex items-center gap-2 font-medium">
          <span className="grid size-5 place-items-center rounded-full bg-primary/12 text-accent text-xs">
            {number}
          </span>
          {title}
        </h3>
        <p className="mt-1.5 text-muted">{text}</p>
      </div>
      {children}
    </li>
  );
}

export function Line({
  label,
  buttons,
  children,
}: {
  label: string;
  buttons: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <fieldset aria-label={label} className="flex min-w-0 flex-col gap-2 rounded-md border bg-canvas p-2.5">
      <p className="flex flex-wrap items-center gap-x-2 tabular-nums">
        <span className="font-medium">{label}</span> {children}
      </p>
      <Toolbar>{buttons}</Toolbar>
    </fieldset>
  );
}
