import { err, ok, Result } from "neverthrow";
import { z } from "zod";
import { type Failure, failure } from "../jolokia/failure";
import { type Jvm, parseAnswer, type Reply } from "../jolokia/jvm";
import { inflated } from "./deflated";

const PROTOCOL = 1;

export const SnapshotHeader = z.object({
  connector: z.string(),
  epoch: z.string(),
  capabilities: z.array(z.string()),
});

/** A `{columns, rows}` table of the protocol, as a list of rows. */
export function table<Row>(row: z.ZodType<Row, Record<string, unknown>>): z.ZodType<Row[]> {
  return z
    .object({ columns: z.array(z.string()), rows: z.array(z.array(z.unknown())) })
    .transform(({ columns, rows }): Record<string, unknown>[] =>
      rows.map((cells) => Object.fromEntries(columns.map((column, index) => [column, cells[index]]))),
    )
    .pipe(z.array(row));
}

/** The snapshots of the connector's beans of one type. Each caller's schema picks out the part that it knows. */
export function readSnapshots<T>(jvm: Jvm, type: "Unit" | "Tokens", schema: z.ZodType<T>): Reply<T[]> {
  return jvm
    .beans(`beandeck:type=${type},*`, z.object({ Snapshot: z.string() }))
    .andThen((beans) =>
      Result.combine(
        beans.map(({ attributes }) => decode(attributes.Snapshot).andThen((json) => parseAnswer(json, schema))),
      ),
    );
}

export const parseJson = Result.fromThrowable(
  (text: string): unknown => JSON.parse(inflated(text)),
  () => failure("refused", "The connector's answer is not JSON."),
);

function decode(snapshot: string): Result<unknown, Failure> {
  return parseJson(snapshot).andThen((json) =>
    parseAnswer(json, z.object({ protocol: z.number() })).andThen(({ protocol }) =>
      protocol === PROTOCOL
        ? ok(json)
        : err(
            failure(
              "unsupported",
              `The connector speaks protocol ${protocol} and this console ${PROTOCOL}. Upgrade the console.`,
            ),
          ),
    ),
  );
}
