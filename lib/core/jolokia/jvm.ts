import { err, errAsync, ok, okAsync, type Result, ResultAsync } from "neverthrow";
import { z } from "zod";
import { type Failure, failure } from "./failure";
import { type ObjectName, parseObjectName } from "./object-name";
import { type Answer, exchange, type JolokiaRequest, type JvmAddress } from "./transport";

export const READ_TIMEOUT_MS = 4_000;
export const WRITE_TIMEOUT_MS = 30_000;

export type Reply<T> = ResultAsync<T, Failure>;

export interface Bean<T> {
  mbean: string;
  name: ObjectName;
  attributes: T;
}

interface Batch {
  requests: Map<string, { index: number; request: JolokiaRequest }>;
  answers: Promise<Result<Answer[], Failure>>;
}

/**
 * A conversation with one JVM.
 *
 * Reads made in the same turn of the event loop travel as one bulk request, and equal ones travel once. So each feature
 * asks for what it needs in plain calls, and a poll is still one round trip.
 */
export class Jvm {
  readonly #address: JvmAddress;
  #batch: Batch | undefined;

  constructor(address: JvmAddress) {
    this.#address = address;
  }

  /** The same agent, as someone without credentials meets it. */
  anonymous(): Jvm {
    const { url, ca, serverName } = this.#address;
    return new Jvm({ url, ca, serverName });
  }

  /** Asks for something that changes nothing. */
  ask<T>(request: JolokiaRequest, schema: z.ZodType<T>): Reply<T> {
    return this.#enqueue(request).andThen((value) => parseAnswer(value, schema));
  }

  /** Sends one request alone: a mistake anywhere in a bulk fails it whole, after earlier writes in it have run. */
  send<T>(request: JolokiaRequest, schema: z.ZodType<T>, timeoutMs = WRITE_TIMEOUT_MS): Reply<T> {
    return new ResultAsync(exchange(this.#address, [request], timeoutMs))
      .andThen((answers) => answerAt(answers, 0))
      .andThen((value) => parseAnswer(value, schema).mapErr(({ reason }) => failure("no-answer", reason)));
  }

  /** The attributes named in `schema`, of every MBean that matches the pattern. No match is an empty list. */
  beans<Schema extends z.ZodObject>(pattern: string, schema: Schema): Reply<Bean<z.output<Schema>>[]> {
    const request: JolokiaRequest = { type: "read", mbean: pattern, attribute: Object.keys(schema.shape) };
    return this.ask(request, byName(schema))
      .orElse((problem) => (problem.kind === "missing" ? okAsync({}) : errAsync(problem)))
      .map((found) =>
        Object.entries<z.output<Schema>>(found).flatMap(([mbean, attributes]) => {
          const name = parseObjectName(mbean);
          return name ? [{ mbean, name, attributes }] : [];
        }),
      );
  }

  #enqueue(request: JolokiaRequest): Reply<unknown> {
    this.#batch ??= this.#openBatch();
    const { requests, answers } = this.#batch;
    const key = JSON.stringify(request);
    const entry = requests.get(key) ?? { index: requests.size, request };
    requests.set(key, entry);
    return new ResultAsync(answers).andThen((all) => answerAt(all, entry.index));
  }

  #openBatch(): Batch {
    const requests: Batch["requests"] = new Map();
    const answers = new Promise((resolve) => setImmediate(resolve)).then(() => {
      this.#batch = undefined;
      const bulk = [...requests.values()].map(({ request }) => request);
      return exchange(this.#address, bulk, READ_TIMEOUT_MS);
    });
    return { requests, answers };
  }
}

const records = new WeakMap<z.ZodType, z.ZodType>();

/** Making a schema costs far more than parsing with it. */
function byName<Schema extends z.ZodType>(schema: Schema): z.ZodType<Record<string, z.output<Schema>>> {
  const record = records.get(schema) ?? z.record(z.string(), schema);
  records.set(schema, record);
  return record as z.ZodType<Record<string, z.output<Schema>>>;
}

export function call(mbean: string, operation: string, ...args: unknown[]): JolokiaRequest {
  return { type: "exec", mbean, operation, arguments: args };
}

export function parseAnswer<T>(value: unknown, schema: z.ZodType<T>): Result<T, Failure> {
  const parsed = schema.safeParse(value);
  if (parsed.success) return ok(parsed.data);
  const [issue] = parsed.error.issues;
  const place = issue?.path.length ? ` at ${issue.path.join(".")}` : "";
  return err(failure("refused", `The JVM's answer has an unexpected shape${place}: ${issue?.message}.`));
}

function answerAt(answers: Answer[], index: number): Answer {
  return answers[index] ?? err(failure("no-answer", "The agent left a request unanswered."));
}
