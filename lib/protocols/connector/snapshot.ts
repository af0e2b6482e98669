import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import { type Failure, failure, isUnreachable } from "@/lib/base/jolokia/failure";
import { type Jvm, parseAnswer, type Reply } from "@/lib/base/jolokia/jvm";
import { parseBoundedJson } from "@/lib/base/values/bounded-json";
import { inflated } from "./deflated";
import { UnitMetadata } from "./unit-metadata";

const PROTOCOL = 1;

const SnapshotBean = z.object({ Snapshot: z.string() });
const CountersBean = z.object({ Brief: z.string() });
const Protocol = z.object({ protocol: z.number() });

interface Decoded {
  mbean: string;
  json: Result<unknown, Failure>;
}

/** The snapshots of the connector's MBeans of one type. Each type has one schema. */
export function readSnapshots<T>(
  jvm: Jvm,
  type: "Unit" | "CacheManager" | "DataSource" | "Tokens",
  schema: z.ZodType<T>,
): Reply<T[]> {
  const pattern = `beandeck:type=${type},*`;
  const metadata = jvm.pollCache?.getOrCreate(pattern, () => new UnitMetadata());
  // The fault may be in the cached metadata, so that is dropped.
  const parse = ({ json }: Decoded): Result<T, Failure> =>
    json.andThen((all) => parseAnswer(all, schema)).orTee(() => metadata?.store([]));
  return jvm.once(pattern, () =>
    readCounters(jvm, pattern, metadata).andThen((snapshots) =>
      jvm.allOf(snapshots.map((each) => ({ mbean: each.mbean, read: parse(each) }))),
    ),
  );
}

/** If the counters cannot be used, the full snapshots are read instead, and any error comes from those. */
function readCounters(jvm: Jvm, pattern: string, metadata: UnitMetadata | undefined): Reply<Decoded[]> {
  const readAndLearn = (): Reply<Decoded[]> =>
    readFull(jvm, pattern).andTee((all) =>
      metadata?.store(all.map(({ mbean, json }) => ({ mbean, json: json.unwrapOr(undefined) }))),
    );
  if (!metadata?.mayReadCounters()) return readAndLearn();
  return jvm
    .beans(pattern, CountersBean)
    .orElse((problem) => (isUnreachable(problem) ? err(problem) : ok([])))
    .andThen((beans) => {
      const whole = beans.flatMap(({ mbean, attributes }) => {
        const json = metadata.complete(mbean, decode(attributes.Brief).unwrapOr(undefined));
        return json === undefined ? [] : [{ mbean, json: ok(json) }];
      });
      return whole.length === beans.length && whole.length === metadata.size ? ok(whole) : readAndLearn();
    });
}

function readFull(jvm: Jvm, pattern: string): Reply<Decoded[]> {
  return jvm
    .beans(pattern, SnapshotBean)
    .map((beans) => beans.map(({ mbean, attributes }) => ({ mbean, json: decode(attributes.Snapshot) })));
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
