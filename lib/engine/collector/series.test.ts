import { expect, test } from "vitest";
import { counter, gauge, samplesOf } from "@/lib/engine/readings/metric";
import { PollSeries } from "./series";

const metrics = { hits: counter("hits_total", ""), entries: gauge("entries", "") };
const probe = {
  samples: (rows) => rows.flatMap(([hits, entries, labels]) => samplesOf(metrics, { hits, entries }, labels)),
};

/** The series of the last of some polls, five seconds apart. */
function seriesAfter(...polls) {
  let series;
  const readings = polls.map((value, index) => ({ value, at: index * 5_000 }));
  for (const [index, reading] of readings.entries()) {
    series = new PollSeries();
    series.add(probe, reading, readings[index - 1]);
  }
  expect(new Set(series.keys()).size).toBe(series.keys().length);
  return Object.fromEntries(series.keys().map((key, place) => [key, series.values()[place]]));
}

test("a counter becomes a rate, and a gauge stays as it is", () => {
  expect(seriesAfter([[100, 3]], [[150, 7]])).toEqual({ hits_total: 10, entries: 7 });
});

test("a counter has no rate at the first poll or after a reset, and a missing value is not a zero", () => {
  expect(seriesAfter([[150, 7]])).toEqual({ entries: 7 });
  expect(seriesAfter([[100, 3]], [[20, null]])).toEqual({});
});

test("a counter is set against its own past when series change places", () => {
  const [a, b] = [{ entity: "A" }, { entity: "B" }];
  const polls = [
    [10, null, a],
    [100, null, b],
  ];
  const swapped = [
    [150, null, b],
    [15, null, a],
  ];
  expect(seriesAfter(polls, swapped)).toEqual({ 'hits_total{entity="A"}': 1, 'hits_total{entity="B"}': 10 });
});

test("a series that a JVM reports twice is kept once", () => {
  const twice = (hits) => [
    [hits, 1],
    [hits, 2],
  ];
  expect(seriesAfter(twice(0), twice(5), twice(15))).toEqual({ hits_total: 2, entries: 2 });
});

test("series that end or are added at the end of the list are noticed", () => {
  const [a, b] = [
    [0, 1, { entity: "A" }],
    [null, 2, { entity: "B" }],
  ];
  expect(Object.keys(seriesAfter([a, b], [a]))).toEqual(['hits_total{entity="A"}', 'entries{entity="A"}']);
  expect(seriesAfter([a], [a, b])).toMatchObject({ 'entries{entity="B"}': 2 });
});
