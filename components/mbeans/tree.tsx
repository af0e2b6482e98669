"use client";

import { useVirtualizer } from "@tanstack/react-virtual";
import { clsx } from "clsx";
import { Box, ChevronRight } from "lucide-react";
import { type KeyboardEvent, type ReactNode, useEffect, useId, useMemo, useRef, useState } from "react";
import { formatCount } from "@/lib/base/values/words";
import { type Branch, foldersOf, type TreeRow, visibleRows } from "./tree-rows";

const ROW_HEIGHT = 28;
const PAGE_ROWS = 12;

interface TreeProps {
  tree: Branch[];
  /** What a search has found starts unfolded. */
  unfolded: boolean;
  selected: string | null;
  onSelect(mbean: string): void;
}

/** Draws only the rows in view. The focus stays on the tree itself, since the current row may not be drawn. */
export function Tree({ tree, unfolded, selected, onSelect }: TreeProps): ReactNode {
  const [folds, setFolds] = useState<ReadonlyMap<string, boolean>>(new Map());
  const [current, setCurrent] = useState(selected);
  const rows = useMemo(() => visibleRows(tree, (id) => folds.get(id) ?? unfolded), [tree, folds, unfolded]);
  const index = Math.max(
    0,
    rows.findIndex(({ id }) => id === current),
  );

  const treeId = useId();
  const viewport = useRef<HTMLDivElement>(null);
  const list = useVirtualizer({
    count: rows.length,
    getScrollElement: () => viewport.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 10,
    paddingStart: 4,
    paddingEnd: 4,
  });

  // The selection also changes from outside: by a link, or by going back.
  useEffect(() => {
    if (selected === null) return;
    setFolds((before) => new Map([...before, ...foldersOf(selected).map((id) => [id, true] as const)]));
    setCurrent(selected);
  }, [selected]);
  useEffect(() => list.scrollToIndex(index), [list, index]);

  function activate({ id, children, open }: TreeRow): void {
    setCurrent(id);
    if (children) setFolds(new Map(folds).set(id, !open));
    else onSelect(id);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const row = rows[index];
    if (!row || event.altKey || event.ctrlKey || event.metaKey) return;
    const moveTo = (target: number): void =>
      setCurrent(rows[Math.min(Math.max(target, 0), rows.length - 1)]?.id ?? null);
    const action = {
      ArrowDown: () => moveTo(index + 1),
      ArrowUp: () => moveTo(index - 1),
      PageDown: () => moveTo(index + PAGE_ROWS),
      PageUp: () => moveTo(index - PAGE_ROWS),
      Home: () => moveTo(0),
      End: () => moveTo(rows.length),
      ArrowRight: () => (row.open ? moveTo(index + 1) : activate(row)),
      ArrowLeft: () => (row.open ? activate(row) : setCurrent(row.parent ?? row.id)),
      Enter: () => activate(row),
      " ": () => activate(row),
    }[event.key];
    if (action) event.preventDefault();
    action?.();
  }

  return (
    <div
      ref={viewport}
      role="tree"
      aria-label="MBeans"
      aria-activedescendant={`${treeId}-${index}`}
      tabIndex={0}
      onKeyDown={onKeyDown}
      className="group h-full overflow-y-auto outline-none!"
    >
      <div role="presentation" className="relative mx-1" style={{ height: list.getTotalSize() }}>
        {list.getVirtualItems().map(({ index: at, start }) => {
          const row = rows[at];
          return (
            row && (
              // biome-ignore lint/a11y/useKeyWithClickEvents: the tree takes the keys for its rows
              <div
                key={row.id}
                id={`${treeId}-${at}`}
                role="treeitem"
                tabIndex={-1}
                aria-level={row.level}
                aria-posinset={row.position}
                aria-setsize={row.siblings}
                aria-expanded={row.children && row.open}
                aria-selected={row.id === selected}
                title={row.children ? row.label : row.id}
                onFocus={() => viewport.current?.focus({ preventScroll: true })}
                onClick={() => activate(row)}
                style={{ top: start, height: ROW_HEIGHT, paddingLeft: 14 * row.level - 6 }}
                className={clsx(
                  "-outline-offset-2 absolute inset-x-0 flex cursor-pointer items-center gap-1.5 rounded-md pr-2 outline-accent",
                  row.id === selected ? "bg-primary/12 font-medium" : "hover:bg-raised",
                  at === index && "group-focus-visible:outline-2",
                )}
              >
                <RowContent {...row} />
              </div>
            )
          );
        })}
      </div>
    </div>
  );
}

function RowContent({ label, children, open, beans }: TreeRow): ReactNode {
  const Icon = children ? ChevronRight : Box;
  return (
    <>
      <Icon aria-hidden className={clsx("size-3.5 shrink-0 text-muted", open && "rotate-90")} />
      <span className="truncate">{label}</span>
      {children && <span className="ml-auto pl-2 text-muted text-xs tabular-nums">{formatCount(beans)}</span>}
    </>
  );
}
