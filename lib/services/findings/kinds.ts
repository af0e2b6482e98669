import { distinct } from "@/lib/base/values/collections";
import { listed } from "@/lib/base/values/words";

const DEFINED = new Set<string>();

/** Makes kinds of finding known, so that a rule can name one before it has ever been raised. */
export function defineFindingKinds(family: string, names: readonly string[]): void {
  for (const name of names) DEFINED.add(`${family}.${name}`);
}

export function definedFindingKinds(): string[] {
  return [...DEFINED].sort();
}

/** Why a rule on this kind, family or `*` could never fire, with what was probably meant. */
export function whyNoSuchKind(wanted: string): string | undefined {
  if (wanted === "*" || DEFINED.has(wanted)) return undefined;
  const kinds = definedFindingKinds();
  const family = familyOf(wanted);
  const ofFamily = kinds.filter((kind) => familyOf(kind) === family);
  if (ofFamily.length > 0 && wanted === `${family}.*`) return undefined;
  const choices =
    ofFamily.length > 0 ? [...ofFamily, `${family}.*`] : distinct(kinds.map((kind) => `${familyOf(kind)}.*`));
  return `"${wanted}" is not a kind of finding. There are ${listed(choices, choices.length)}`;
}

function familyOf(kind: string): string {
  return kind.replace(/\..*/s, "");
}
