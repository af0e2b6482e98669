import { ResultAsync } from "neverthrow";
import { z } from "zod";
import { type Problem, problem } from "@/lib/base/http/problem";
import { endpoint, list } from "@/lib/engine/contracts/endpoint";
import type { Services } from "@/lib/engine/contracts/services";
import type { Feature } from "@/lib/features/feature";
import {
  changeRow,
  compareRow,
  DemoClient,
  MISTAKES,
  provoke,
  ROW_TABLES,
  RowComparison,
  TokenState,
} from "./outside-world";
import { type DemoSetup, demoSetup } from "./setup";

const client = new DemoClient();
const Table = z.strictObject({ table: z.enum(ROW_TABLES) });

function inDemo<T>({ settings }: Services, step: (setup: DemoSetup) => Promise<T>): ResultAsync<T, Problem> {
  return demoSetup(settings).asyncAndThen((setup) =>
    ResultAsync.fromPromise(step(setup), (error) =>
      problem(502, `The demo's applications did not answer: ${error instanceof Error ? error.message : error}`),
    ),
  );
}

export const demo = {
  endpoints: [
    endpoint({
      route: "GET /demo/row",
      summary: "Demo only: a row as the database has it and as each shop node answers it",
      role: "viewer",
      query: Table,
      response: RowComparison,
      handle: ({ services, query }) => inDemo(services, (setup) => compareRow(setup, query.table)),
    }),
    endpoint({
      route: "POST /demo/row",
      summary: "Demo only: change that row with plain SQL",
      role: "admin",
      body: Table,
      response: z.object({}),
      handle: ({ services, body }) => inDemo(services, (setup) => changeRow(setup, body.table)).map(() => ({})),
    }),
    endpoint({
      route: "POST /demo/requests",
      summary: "Demo only: call an endpoint of the shop that hoards connections, or one with an N+1",
      role: "admin",
      body: z.strictObject({ mistake: z.enum(MISTAKES) }),
      response: z.object({}),
      handle: ({ services, body }) => inDemo(services, (setup) => provoke(setup, body.mistake)).map(() => ({})),
    }),
    endpoint({
      route: "GET /demo/tokens",
      summary: "Demo only: what introspection says of the tokens obtained below",
      role: "viewer",
      response: list(TokenState),
      handle: ({ services }) => inDemo(services, (setup) => client.introspect(setup)).map((items) => ({ items })),
    }),
    endpoint({
      route: "POST /demo/tokens",
      summary: "Demo only: obtain a JWT and an opaque token",
      role: "admin",
      response: z.object({}),
      handle: ({ services }) => inDemo(services, (setup) => client.obtainTokens(setup)).map(() => ({})),
    }),
  ],
} as const satisfies Feature;
