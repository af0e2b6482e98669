"use client";

import { clsx } from "clsx";
import { ChevronRight } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Dash } from "@/components/ui/reading";
import { distinct } from "@/lib/base/values/collections";
import { counted } from "@/lib/base/values/words";
import { type Json, numberAt } from "@/lib/features/mbeans/shown-value";

type Composite = Record<string, Json>;

interface ValueProps {
  value: Json;
  label: string;
  /** The keys that lead here from the attribute. */
  path?: string[];
  /** A control to stand beside each number. */
  beside?: ((path: string[]) => ReactNode) | undefined;
}

/** More entries than this start folded, as does all that is nested. */
const MAX_UNFOLDED = 8;
const MAX_COLUMNS = 5;
const LONG_TEXT = 300;

function isComposite(value: Json): value is Composite {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isScalar(value: Json): boolean {
  return typeof value !== "object" || value === null;
}

export function Value(props: ValueProps): ReactNode {
  const { value, path = [] } = props;
  if (typeof value !== "object" || value === null) return <Scalar {...props} />;
  const { length } = Object.keys(value);
  if (length === 0) return <p className="text-muted leading-6">empty</p>;

  const columns = Array.isArray(value) ? columnsOf(value) : undefined;
  const content = columns ? <Rows {...props} columns={columns} /> : <Entries {...props} />;
  const small = length <= MAX_UNFOLDED && path.length === 0;
  return small ? content : <Folded summary={counted(length, "entry", "entries")}>{content}</Folded>;
}

function Scalar({ value, path = [], beside }: ValueProps): ReactNode {
  if (value === null || value === "")
    return <p className="text-muted leading-6">{value === null ? "null" : "empty"}</p>;
  const text = String(value);
  const content = (
    <div className="group/number flex items-start gap-1">
      <span className="wrap-anywhere min-w-0 whitespace-pre-wrap py-0.5 font-mono text-xs leading-5 [font-variant-ligatures:none]">
        {beside ? <Digits text={text} /> : text}
      </span>
      {numberAt(value, []) !== undefined && beside?.(path)}
    </div>
  );
  return text.length > LONG_TEXT ? <Folded summary={counted(text.length, "character")}>{content}</Folded> : content;
}

/** Sets thousands apart with space alone, so that what is copied is the number itself. */
function Digits({ text }: { text: string }): ReactNode {
  if (!/^-?\d{5,19}$/.test(text)) return text;
  return [...text.matchAll(/^-?\d{1,3}(?=(?:\d{3})+$)|\d{3}/g)].map(({ 0: group, index }) => (
    <span key={index} className="not-first:ml-[0.45ch]">
      {group}
    </span>
  ));
}

function Entries({ value, label, path = [], beside }: ValueProps): ReactNode {
  return (
    <dl
      className={clsx("grid grid-cols-[fit-content(50%)_minmax(0,1fr)] gap-x-4", path.length > 0 && "border-l pl-2.5")}
    >
      {Object.entries<Json>(value as Composite).map(([key, item]) => (
        <div key={key} className="contents">
          <dt className="wrap-anywhere py-1 text-muted text-xs">{key}</dt>
          <dd className="contents">
            <Value value={item} label={`${label} ${key}`} path={[...path, key]} beside={beside} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

/** The columns of a list of flat composites, if that is what it is and they fit. */
function columnsOf(items: Json[]): string[] | undefined {
  if (!items.every((item) => isComposite(item) && Object.values(item).every(isScalar))) return undefined;
  const columns = distinct(items.flatMap((item) => Object.keys(item ?? {})));
  return columns.length <= MAX_COLUMNS ? columns : undefined;
}

function Rows({ value, label, path = [], beside, columns }: ValueProps & { columns: string[] }): ReactNode {
  return (
    <div className="overflow-x-auto">
      <table aria-label={label} className="text-left">
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column} scope="col" className="whitespace-nowrap py-1 pr-6 font-normal text-muted text-xs">
                {column}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {Object.entries(value as Composite[]).map(([index, row]) => (
            <tr key={index} className="border-t align-top">
              {columns.map((column) => (
                <td key={column} className="pr-6">
                  {row[column] === undefined ? (
                    <Dash />
                  ) : (
                    <Scalar value={row[column]} label={column} path={[...path, index, column]} beside={beside} />
                  )}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** What is folded is not drawn, which keeps a thread dump as light as a number. */
function Folded({ summary, children }: { summary: string; children: ReactNode }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <button
        type="button"
        aria-expanded={open}
        onClick={() => setOpen(!open)}
        className="-ml-1 flex h-6 items-center gap-0.5 text-muted text-xs hover:text-ink"
      >
        <ChevronRight aria-hidden className={clsx("size-3.5", open && "rotate-90")} />
        {summary}
      </button>
      {/* Under its key rather than beside it, or each level would have half the room of the last. */}
      {open && <div className="col-span-2 min-w-0">{children}</div>}
    </>
  );
}
