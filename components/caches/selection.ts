import { parseAsNativeArrayOf, parseAsString, useQueryState } from "nuqs";
import { useState } from "react";
import type { Selection } from "@/components/ui/table-selection";

/** A server refuses an address of more than a few kilobytes, so a larger selection lasts only as long as the page. */
const MAX_IN_ADDRESS = 50;

export function useSelection(): Selection {
  const [inAddress, setInAddress] = useQueryState("selected", parseAsNativeArrayOf(parseAsString));
  const [inPage, setInPage] = useState<string[]>();
  return {
    keys: new Set(inPage ?? inAddress),
    onChange(keys) {
      const fits = keys.length <= MAX_IN_ADDRESS;
      setInAddress(fits ? keys : []);
      setInPage(fits ? undefined : keys);
    },
  };
}
