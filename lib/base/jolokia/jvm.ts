import { err, errAsync, ok, okAsync, Result, ResultAsync } from "neverthrow";
import { z } from "zod";
import { dialsIn } from "./address";
import { type Failure, failure, isUnreachable } from "./failure";
import { type ObjectName, parseObjectName } from "./object-name";
import type { PollCache } from "./poll-cache";
import { type Answer, exchange, type JolokiaRequest, type JvmAddress } from "./transport";
import { whyUnsendable } from "./wire-text";

export const READ_TIMEOUT_MS = 4_000;
export const WRITE_TIMEOUT_MS = 30_000;

export type Reply<T> = ResultAsync<T, Failure>;

export interface Bean<T> {
  mbean: string;
  name: ObjectName;
  attributes: T;
}

/** What a poll notices in passing. */
export interface PollDiagnostics {
  /** Why each MBean that was left out could not be read. */
  skipped: Record<string, string>;
  clockAheadMs?: number;
}

const MAX_SKIPPED_NAMED = 10;

const ByName = z.record(z.string(), z.unknown());

export const START_TIME = { type: "read", mbean: "java.lang:type=Runtime", attribute: "StartTime" } as const;

const START_TIME_KEY = JSON.stringify(START_TIME);

export const ANOTHER_JVM = "Another JVM now answers at this node's address, so the console does not read or change it.";

interface Target extends JvmAddress {
  /** The start time of the only JVM that may answer. */
  instance?: string | undefined;
  /** The last poll failed, so the next asks who is there before it asks anything else. */
  wasSilent?: boolean;
}

interface Batch {
  requests: Map<string, { index: number; request: JolokiaRequest }>;
  answers: Promise<Result<Answer[], Failure>>;
}

/**
 * A client for one JVM.
 *
 * Reads made in the same turn of the event loop travel as one bulk request, and equal ones travel once. So each feature
 * asks for what it needs in plain calls, and a poll is still one round trip.
 */
export class Jvm {
  readonly diagnostics: PollDiagnostics | undefined;
  /** What earlier polls learnt. Outside a poll there is none, and everything is asked. */
  readonly pollCache: PollCache | undefined;
  readonly #address: Target;
  readonly #derived = new Map<unknown, unknown>();
  #batch: Batch | undefined;
  /** Whether a read may go out without first asking which JVM is there. Its answer is checked either way. */
  #recognised: boolean;

  constructor(address: Target, diagnostics?: PollDiagnostics, pollCache?: PollCache) {
    this.#address = address;
    this.diagnostics = diagnostics;
    this.pollCache = pollCache;
    this.#recognised = diagnostics !== undefined && !address.wasSilent;
  }

  /** For a poll, which makes do with the MBeans that it can read. An action must never choose among only some. */
  lenient(pollCache?: PollCache): Jvm {
    return new Jvm(this.#address, { skipped: {} }, pollCache);
  }

  /**
   * In a poll, calls with the same key share one reading. Elsewhere each call reads again, as an
   * action has to see what it has done.
   */
  once<T>(key: unknown, read: () => T): T {
    if (!this.diagnostics) return read();
    if (!this.#derived.has(key)) this.#derived.set(key, read());
    return this.#derived.get(key) as T;
  }

  /** The values of MBeans of one kind. When lenient, it fails only if none can be read. */
  allOf<T>(beans: { mbean: string; read: Result<T, Failure> }[]): Result<T[], Failure> {
    const reads = beans.map(({ read }) => read);
    const { skipped } = this.diagnostics ?? {};
    if (!skipped || !reads.some((read) => read.isOk())) return Result.combine(reads);
    for (const { mbean, read } of beans) {
      if (read.isErr() && Object.keys(skipped).length < MAX_SKIPPED_NAMED) skipped[mbean] ??= read.error.reason;
    }
    return Result.combine(reads.filter((read) => read.isOk()));
  }

  /** The same agent, called without credentials. Undefined for one that dials in, which nobody can call. */
  anonymous(): Jvm | undefined {
    const { url, ca, serverName, originHeader } = this.#address;
    return dialsIn({ url }) ? undefined : new Jvm({ url, ca, serverName, originHeader });
  }

  /** Asks for something that changes nothing. */
  ask<T>(request: JolokiaRequest, schema: z.ZodType<T>): Reply<T> {
    const unsendable = whyUnsendable(request);
    if (unsendable) return errAsync(unsendable);
    return this.#enqueue(request).andThen((value) => parseAnswer(value, schema));
  }

  /** Sends one request alone: a mistake anywhere in a bulk fails it whole, after earlier writes in it have run. */
  send<T>(request: JolokiaRequest, schema: z.ZodType<T>, timeoutMs = WRITE_TIMEOUT_MS): Reply<T> {
    const unsendable = whyUnsendable(request);
    if (unsendable) return errAsync(unsendable);
    return this.#recognise()
      .andThen(() => new ResultAsync(exchange(this.#address, [request], timeoutMs)))
      .andThen(({ answers }) => answerAt(answers, 0))
      .andThen((value) => parseAnswer(value, schema).mapErr(({ reason }) => failure("no-answer", reason)));
  }

  /** The attributes named in `schema`, of every MBean that matches the pattern. No match is an empty list. */
  beans<Schema extends z.ZodObject>(pattern: string, schema: Schema): Reply<Bean<z.output<Schema>>[]> {
    return this.#readMatches(pattern, Object.keys(schema.shape)).andThen((found) =>
      this.allOf(
        Object.entries<unknown>(found).flatMap(([mbean, value]) => {
          const name = parseObjectName(mbean);
          const read = parseAnswer(value, schema) as Result<z.output<Schema>, Failure>;
          return name ? [{ mbean, read: read.map((attributes) => ({ mbean, name, attributes })) }] : [];
        }),
      ),
    );
  }

  #readMatches(pattern: string, attribute: string[]): Reply<Record<string, unknown>> {
    const byPattern = (): Reply<Record<string, unknown>> =>
      this.ask({ type: "read", mbean: pattern, attribute }, ByName)
        .orElse((problem) => (problem.kind === "missing" ? ok({}) : err(problem)))
        .andTee((found) => this.pollCache?.storeMatches(pattern, Object.keys(found)));
    const steady = this.pollCache?.cachedMatch(pattern);
    if (!steady) return byPattern();
    const { name } = steady;
    if (name === undefined) return okAsync({});
    return this.#enqueue({ type: "read", mbean: name, attribute })
      .map((attributes) => ({ [name]: attributes }))
      .orElse((problem) => (isUnreachable(problem) ? err(problem) : byPattern()));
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
    const answers = new Promise((resolve) => setImmediate(resolve)).then(async () => {
      this.#batch = undefined;
      const bulk = [...requests.values()].map(({ request }) => request);
      const recognised = this.#recognised ? ok() : await this.#recognise();
      return recognised.isOk() ? this.#read(bulk, requests.get(START_TIME_KEY)?.index) : err(recognised.error);
    });
    return { requests, answers };
  }

  /** The start time travels with the reads, so that their answers are known to come from the right JVM. */
  async #read(bulk: JolokiaRequest[], startTimeAt?: number): Promise<Result<Answer[], Failure>> {
    const { instance } = this.#address;
    const sent = instance === undefined || startTimeAt !== undefined ? bulk : [...bulk, START_TIME];
    return (await exchange(this.#address, sent, READ_TIMEOUT_MS)).andThen(({ answers, clockMs }) => {
      if (instance !== undefined && String(answerAt(answers, startTimeAt ?? bulk.length).unwrapOr("")) !== instance)
        return err(failure("unreachable", ANOTHER_JVM));
      if (this.diagnostics && clockMs) this.diagnostics.clockAheadMs = clockMs - Date.now();
      return ok(answers);
    });
  }

  #recognise(): Reply<void> {
    if (this.#address.instance === undefined) return okAsync();
    return (
      new ResultAsync(this.#read([]))
        .andThen(() => {
          this.#recognised = true;
          return ok();
        })
        // However this fails, the request that waits for it has not been sent.
        .mapErr(({ reason }) => failure("unreachable", reason))
    );
  }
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
