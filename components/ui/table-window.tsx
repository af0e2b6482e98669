"use client";

import { defaultRangeExtractor, useWindowVirtualizer } from "@tanstack/react-virtual";
import {
  type ComponentProps,
  Fragment,
  memo,
  type ReactNode,
  type RefObject,
  useDeferredValue,
  useEffect,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
} from "react";

export type RowProps = ComponentProps<"tr"> & { "data-index"?: number };

interface Rows {
  keys: string[];
  draw(index: number, props: RowProps): ReactNode;
}

const ROW_PX = 40;
/** Enough that the Tab key always finds the next row drawn. */
const ROWS_BEYOND_VIEW = 6;

/** The body of a long table, of which only the rows in view are drawn. New figures are drawn in short slices of time. */
export default function TableWindow({ keys, draw, ...body }: Rows & ComponentProps<"tbody">): ReactNode {
  const element = useRef<HTMLTableSectionElement>(null);
  const rows = useDeferredValue(useMemo(() => ({ keys, draw }), [keys, draw]));
  return (
    <tbody {...body} ref={element} className="[overflow-anchor:none]">
      <RowsInView {...rows} body={element} />
    </tbody>
  );
}

const RowsInView = memo(function RowsInView({ keys, draw, body }: Rows & { body: RefObject<HTMLElement | null> }) {
  const [top, setTop] = useState(0);
  const [focusedKey, setFocusedKey] = useState("");
  const focused = keys.indexOf(focusedKey);
  const virtualizer = useWindowVirtualizer({
    count: keys.length,
    getItemKey: useMemo(() => (index: number) => keys[index] ?? index, [keys]),
    estimateSize: () => ROW_PX,
    overscan: ROWS_BEYOND_VIEW,
    scrollMargin: top,
    useFlushSync: false,
    // The row that has the focus stays, with its neighbours, wherever scrolling or a new order takes it.
    rangeExtractor(range) {
      const kept = focused < 0 ? [] : [focused - 1, focused, focused + 1].filter((index) => index in keys);
      return [...new Set([...defaultRangeExtractor(range), ...kept])].sort((one, other) => one - other);
    },
  });

  useEffect(() => {
    // Whatever appears above the table makes the page taller.
    const observer = new ResizeObserver(() => setTop((body.current?.getBoundingClientRect().top ?? 0) + scrollY));
    observer.observe(document.body);
    return () => observer.disconnect();
  }, [body]);

  const items = virtualizer.getVirtualItems();
  useSteadyColumns(body, items.length > 0);
  return (
    <>
      {items.map(({ key, index, start }, at) => (
        <Fragment key={key}>
          <Gap px={start - (items[at - 1]?.end ?? top)} />
          <Row
            index={index}
            rowKey={String(key)}
            draw={draw}
            measure={virtualizer.measureElement}
            onFocus={setFocusedKey}
          />
        </Fragment>
      ))}
      <Gap px={top + virtualizer.getTotalSize() - (items.at(-1)?.end ?? top)} />
    </>
  );
});

interface WindowRowProps extends Pick<Rows, "draw"> {
  index: number;
  rowKey: string;
  measure(row: Element | null): void;
  onFocus(key: string): void;
}

const Row = memo(function Row({ index, rowKey, draw, measure, onFocus }: WindowRowProps) {
  // The header is row 1.
  return draw(index, { ref: measure, "data-index": index, "aria-rowindex": index + 2, onFocus: () => onFocus(rowKey) });
});

function Gap({ px }: { px: number }): ReactNode {
  return px >= 1 && <tr aria-hidden style={{ height: px }} />;
}

/** Columns keep the widths that the first rows gave them, or they would shift with each row that comes into view. */
function useSteadyColumns(body: RefObject<HTMLElement | null>, drawn: boolean): void {
  useLayoutEffect(() => {
    const headers = drawn ? [...(body.current?.closest("table")?.querySelectorAll("th") ?? [])] : [];
    function release(): void {
      for (const header of headers) header.style.width = "";
    }
    function fix(): void {
      release();
      const widths = headers.map((header) => [header, header.getBoundingClientRect().width] as const);
      for (const [header, width] of widths) header.style.width = `${width}px`;
    }
    fix();
    addEventListener("resize", fix);
    return () => {
      removeEventListener("resize", fix);
      release();
    };
  }, [body, drawn]);
}
