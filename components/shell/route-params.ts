import { useParams } from "next/navigation";

/** A segment of the page's address. Next.js hands it over still percent-encoded. */
export function useSegment(name: "app" | "entity" | "id" | "client"): string {
  return decodeURIComponent(useParams<Record<string, string>>()[name] ?? "");
}
