import { useRouter } from "next/navigation";
import { callApi } from "@/components/api/client";
import { tokenHref } from "@/components/shell/links";
import { idsOfPasted } from "./token-id";

/** Opens the page of the token in a pasted text. Of several readings of the text, the ledger says which is right. */
export function useFindToken(app: string): (pasted: string) => Promise<void> {
  const router = useRouter();

  async function firstKnown(ids: string[]): Promise<string | undefined> {
    for (const id of ids) {
      const { items } = await callApi("GET /apps/{app}/tokens", { app, query: { q: id, limit: 1 } });
      if (items[0]?.id === id) return id;
    }
    return undefined;
  }

  return async (pasted) => {
    const ids = idsOfPasted(pasted);
    // If the ledger cannot be asked, the token's page says why.
    const known = await firstKnown(ids).catch(() => undefined);
    router.push(tokenHref(app, known ?? ids[0] ?? ""));
  };
}
