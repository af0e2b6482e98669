import { expect, test } from "vitest";
import { chooseCurvesToRead } from "./probe";

const cache = (entity, size = 10) => ({ unit: "u", entity, members: [entity], type: "CACHE", size });
const names = (caches) => caches.map(({ entity }) => entity).join("");

test("curves are read in turn, those that are new or resized first, and one no longer wanted is dropped", () => {
  const before = [..."ABCDEFZ"].map((entity) => cache(entity));
  const wanted = [...[..."EDCBA"].map((entity) => cache(entity)), cache("F", 99), cache("G")];
  const { due, kept } = chooseCurvesToRead(wanted, before);
  expect([names(due), names(kept)]).toEqual(["FG", "ABCDE"]);
});
