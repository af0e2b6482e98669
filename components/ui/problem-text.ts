import type { Problem } from "@/lib/base/http/problem";
import { capitalized } from "@/lib/base/values/words";

/** A problem as a form shows it: each field is named by its label, where the API uses the field's name in JSON. */
export function problemText({ detail, errors }: Problem, labels: ReadonlyMap<string, string> = new Map()): string {
  if (!errors?.length) return detail;
  return errors
    .map(({ field, message }) => {
      const sentence = /[.?!]$/.test(message) ? message : `${message}.`;
      return field ? `${labelOf(field, labels)}: ${sentence}` : capitalized(sentence);
    })
    .join(" ");
}

/** The labels of a form's controls, by name. */
export function labelsIn(form: HTMLFormElement | null): Map<string, string> {
  const controls = [...(form?.querySelectorAll<HTMLInputElement>("[name][data-label]") ?? [])];
  return new Map(controls.map(({ name, dataset }) => [name, dataset.label ?? name]));
}

/** `field` is a path such as `rules.0.claim`. Without a control of that name, it is spelled out as words. */
function labelOf(field: string, labels: ReadonlyMap<string, string>): string {
  const names = field.split(".").filter((part) => !/^\d+$/.test(part));
  const labelled = [field, ...names.toReversed()].find((name) => labels.has(name));
  const words = (names.at(-1) ?? field).replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return (labelled && labels.get(labelled)) ?? capitalized(words);
}
