import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import { type Problem, problem } from "@/lib/base/http/problem";
import type { Settings } from "@/lib/engine/contracts/settings/settings";

const Client = z.object({ id: z.string(), secret: z.string() });

const Environment = z
  .object({
    BEANDECK_DEMO_SHOP_URLS: z.string(),
    BEANDECK_DEMO_SHOP_DATABASE_URL: z.string(),
    BEANDECK_DEMO_AUTH_URL: z.string(),
    BEANDECK_DEMO_CLIENTS: z
      .string()
      .transform((json): unknown => JSON.parse(json))
      .pipe(z.object({ jwt: Client, opaque: Client })),
  })
  .transform((env) => ({
    shopUrls: env.BEANDECK_DEMO_SHOP_URLS.split(","),
    shopDatabaseUrl: env.BEANDECK_DEMO_SHOP_DATABASE_URL,
    authUrl: env.BEANDECK_DEMO_AUTH_URL,
    clients: env.BEANDECK_DEMO_CLIENTS,
  }));

export type DemoSetup = z.output<typeof Environment>;

/** Where `beandeck demo` put its applications. */
export function demoSetup({ demo }: Settings): Result<DemoSetup, Problem> {
  const setup = demo ? Environment.safeParse(process.env).data : undefined;
  return setup ? ok(setup) : err(problem(404, "The demo is not running. `beandeck demo` starts it."));
}
