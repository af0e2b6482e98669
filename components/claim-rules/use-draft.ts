import { use, useMemo, useSyncExternalStore } from "react";
import { CurrentUser } from "@/components/api/permission";
import type { Rule } from "@/lib/features/tokens/claims/rule";

export interface Draft {
  basedOn: number;
  rules: Rule[];
}

const listeners = new Set<() => void>();

/** The drafts that the browser has refused to store. They last until the tab is closed, which then asks first. */
const unstored = new Map<string, string>();

/**
 * The user's unsaved rules for an app. They are in the browser's storage, so that they outlast the page, a reload and a
 * sign-in, and all tabs edit the same draft.
 */
export function useDraft(app: string): [Draft | undefined, (draft: Draft | undefined) => void] {
  const key = `beandeck.claim-rules.${use(CurrentUser).userId}.${app}`;
  const stored = useSyncExternalStore(
    subscribe,
    () => read(key),
    () => null,
  );
  return [useMemo(() => parseDraft(stored), [stored]), (draft) => write(key, draft && JSON.stringify(draft))];
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  addEventListener("storage", listener);
  return () => {
    listeners.delete(listener);
    removeEventListener("storage", listener);
  };
}

function read(key: string): string | null {
  try {
    return unstored.get(key) ?? localStorage.getItem(key);
  } catch {
    return null;
  }
}

function write(key: string, text: string | undefined): void {
  unstored.delete(key);
  try {
    if (text) localStorage.setItem(key, text);
    else localStorage.removeItem(key);
  } catch {
    if (text) unstored.set(key, text);
  }
  if (unstored.size > 0) addEventListener("beforeunload", askBeforeLeaving);
  else removeEventListener("beforeunload", askBeforeLeaving);
  for (const listener of listeners) listener();
}

function askBeforeLeaving(event: Event): void {
  event.preventDefault();
}

function parseDraft(text: string | null): Draft | undefined {
  try {
    const { basedOn, rules }: Partial<Draft> = JSON.parse(text ?? "{}");
    return typeof basedOn === "number" && Array.isArray(rules) ? { basedOn, rules } : undefined;
  } catch {
    return undefined;
  }
}
