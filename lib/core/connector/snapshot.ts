import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import { type Failure, failure } from "../jolokia/failure";
import { type Jvm, parseAnswer, type Reply } from "../jolokia/jvm";
import { parseBoundedJson } from "../values/bounded-json";
import { inflated } from "./deflated";

const PROTOCOL = 1;
const MOST_ROWS = 20_000;
const MOST_COLUMNS = 100;

export const SnapshotHeader = z.object({
  connector: z.string(),
  epoch: z.string(),
  capabilities: z.array(z.string()),
});

/** A `{columns, rows}` table of the protocol, as a list of rows. */
export function table<Row>(row: z.ZodType<Row, Record<string, unknown>>): z.ZodType<Row[]> {
  return z
    .object({
      columns: z.array(z.string()).max(MOST_COLUMNS, "it has more than 100 columns"),
      rows: z
        .array(z.custom<unknown[]>(Array.isArray, "expected a row"))
        .max(MOST_ROWS, "it has more than 20,000 rows"),
    })
    .transform(({ columns, rows }) => rows.map((cells) => named(columns, cells)))
    .pipe(z.compile(z.array(row)));
}

function named(columns: string[], cells: unknown[]): Record<string, unknown> {
  const row: Record<string, unknown> = {};
  for (let index = 0; index < columns.length; index++) row[columns[index] ?? ""] = cells[index];
  return row;
}

const SnapshotBean = z.object({ Snapshot: z.string() });
const Protocol = z.object({ protocol: z.number() });

/** The snapshots of the connector's beans of one type. Each caller's schema picks out the part that it knows. */
export function readSnapshots<T>(jvm: Jvm, type: "Unit" | "Tokens", schema: z.ZodType<T>): Reply<T[]> {
  const pattern = `beandeck:type=${type},*`;
  const decodeAll = (): Reply<{ mbean: string; json: Result<unknown, Failure> }[]> =>
    jvm
      .beans(pattern, SnapshotBean)
      .map((beans) => beans.map(({ mbean, attributes }) => ({ mbean, json: decode(attributes.Snapshot) })));
  return jvm
    .once(pattern, decodeAll)
    .andThen((snapshots) =>
      jvm.allOf(snapshots.map(({ mbean, json }) => ({ mbean, read: json.andThen((all) => parseAnswer(all, schema)) }))),
    );
}

export function parseJson(text: string): Result<unknown, Failure> {
  return inflated(text)
    .andThen((json) => parseBoundedJson(json, { strict: true }))
    .mapErr((what) => failure("refused", `The connector answered with ${what}.`));
}

function decode(snapshot: string): Result<unknown, Failure> {
  return parseJson(snapshot).andThen((json) =>
    parseAnswer(json, Protocol).andThen(({ protocol }) =>
      protocol === PROTOCOL
        ? ok(json)
        : err(
            failure(
              "refused",
              `The connector speaks protocol ${protocol} and this console ${PROTOCOL}. Upgrade the console.`,
            ),
          ),
    ),
  );
}
