import { z } from "zod";
import { type Row, table } from "./table";
import { CountedMetadata } from "./unit-metadata";
import { ADDED_COLUMNS } from "./unknown-fields";

/** Checked where it is, since a copy would be kept for every entity of every node. */
const Texts = z.custom<string[]>(
  (list) => Array.isArray(list) && list.every((text) => typeof text === "string"),
  "expected a list of texts",
);

const CacheMetadata = z.object({
  entity: z.string(),
  class: z.string(),
  /** The connector gives no type for a cache class of the application's own. */
  type: z
    .string()
    .nullable()
    .transform((type) => type ?? "CUSTOM"),
  size: z.number(),
  expiryMs: z.number().nullable(),
  expiresAt: z.string().nullable().default(null),
  versioned: z.boolean().nullable(),
  referrers: Texts,
  /** The refresh settings that are on. */
  flags: Texts.default([]),
  ...ADDED_COLUMNS,
  kind: z.string().optional(),
  capabilities: Texts.nullish(),
});
export type CacheMetadata = z.infer<typeof CacheMetadata>;

export const CacheRow = CacheMetadata.extend({
  entries: z.number(),
  hits: z.number().nullable(),
  misses: z.number().nullable(),
  lockFailures: z.number().nullable().default(null),
});

const Counts = z.compile(
  z.object({
    entries: z.array(z.number()),
    hits: z.array(z.number().nullable()),
    misses: z.array(z.number().nullable()),
    lockFailures: z.array(z.number().nullable()),
  }),
);
/** A list for each figure, with each cache at the same index in all. */
export type CacheCounts = z.infer<typeof Counts>;

/** `metadata` is the same list from poll to poll, and from node to node, for as long as it does not change. */
export type UnitCaches = CacheCounts & { metadata: CacheMetadata[] };

const Whole = table(CacheRow).transform((rows): UnitCaches => ({ metadata: rows, ...countsOf(rows) }));
const MetadataList = z.array(CacheMetadata);
const parsedMetadata = new WeakMap<Row[], z.ZodSafeParseResult<CacheMetadata[]>>();

/** A unit's caches, from a full snapshot or from its counters and the metadata that was kept. */
export const UnitCaches = z.unknown().transform((given, context): UnitCaches => {
  const { data, error } = given instanceof CountedMetadata ? parseCounted(given) : Whole.safeParse(given);
  for (const { message, path } of error?.issues ?? []) context.addIssue({ code: "custom", message, path });
  return data ?? z.NEVER;
});

export function countsOf(rows: readonly Pick<z.infer<typeof CacheRow>, keyof CacheCounts>[]): CacheCounts {
  return {
    entries: rows.map(({ entries }) => entries),
    hits: rows.map(({ hits }) => hits),
    misses: rows.map(({ misses }) => misses),
    lockFailures: rows.map(({ lockFailures }) => lockFailures),
  };
}

function parseCounted({ rows, counts }: CountedMetadata): { data?: UnitCaches; error?: z.ZodError } {
  const metadata = parsedMetadata.get(rows) ?? MetadataList.safeParse(rows);
  parsedMetadata.set(rows, metadata);
  if (!metadata.success) return { error: metadata.error };
  const parsed = Counts.safeParse(counts);
  return parsed.success ? { data: { metadata: metadata.data, ...parsed.data } } : { error: parsed.error };
}
