import { pruneIdempotencyKeys } from "../actions/idempotency";
import { startSettler } from "../actions/settler";
import { timedReverts } from "../actions/timed-revert";
import { startAlerts } from "../alerts/start";
import { createFirstAdmin, ensureDemoAccess } from "../auth/accounts";
import { pruneAttempts } from "../auth/attempts";
import { identifier } from "../auth/identify";
import { createSignIn } from "../auth/sign-in";
import { Vault } from "../auth/vault";
import { startCollector } from "../collector/collector";
import { ReadingStore } from "../collector/reading-store";
import { applyConfig } from "../config/apply";
import { readConfig } from "../config/read";
import { openDatabase } from "../db/client";
import { databaseTrouble } from "../db/trouble";
import { keeper } from "../desired/keeper";
import { allEndpoints } from "../endpoints";
import { type Feature, probesOf } from "../feature";
import { lapsingDismissals } from "../findings/lapse";
import { discovering } from "../fleet/discovery/follow";
import { retiring } from "../fleet/retire";
import { PostgresHistory } from "../history/postgres-store";
import { RemoteHistory, SHIP_EVERY_MS } from "../history/remote/remote-store";
import { dispatch } from "../http/dispatch";
import { foreignHost } from "../http/hosts";
import { problemResponse } from "../http/problem";
import { rateLimit } from "../http/rate-limit";
import { takingTurns } from "../http/turns";
import { ChangeBus } from "../live/bus";
import { limitTargets } from "../network/guard";
import { joinReplicas } from "../replicas/membership";
import { startRelay } from "../replicas/relay";
import type { Services } from "../services";
import { repeat } from "./repeat";
import type { RunningConsole } from "./running";
import { readSettings } from "./settings";

const HOUSEKEEPING_MS = 60_000;

/** Wires the console together and sets it going. */
export async function startConsole(features: readonly Feature[], env: NodeJS.ProcessEnv): Promise<RunningConsole> {
  const read = env.BEANDECK_CONFIG ? readConfig(env.BEANDECK_CONFIG, features, env) : undefined;
  if (read?.isErr()) throw new Error(read.error);
  const config = read?.unwrapOr(undefined);
  const settings = readSettings(env, config);
  limitTargets(settings.targets);
  const db = openDatabase(settings.databaseUrl);
  const remote = settings.remoteHistory && new RemoteHistory(db, settings.remoteHistory);
  const services: Services = {
    settings,
    db,
    features,
    vault: new Vault(settings.secret),
    readings: new ReadingStore(db, probesOf(features)),
    history: remote ?? new PostgresHistory(db, settings.retention),
    changes: new ChangeBus(),
  };
  const signIn = createSignIn(services);
  const api = {
    services,
    endpoints: allEndpoints(features),
    identify: identifier(services, signIn),
    limit: rateLimit(settings.requestsPerSecond),
    inTurn: takingTurns(),
  };
  const refuseForeignHost = (headers: Headers): Response | undefined => {
    const refusal = foreignHost(headers, settings.ownNames);
    return refusal && problemResponse(refusal);
  };

  const replicas = await joinReplicas(services);
  await applyConfig(services, config);

  const changingJvms = settings.readOnly ? [] : [timedReverts, keeper];
  const loops = [
    ...(await startAlerts(services)),
    replicas,
    startRelay(services),
    startCollector(services, replicas.share),
    ...(remote ? [repeat("Sending history", SHIP_EVERY_MS, () => remote.ship(replicas.share()))] : []),
    startSettler(services),
    ...[...changingJvms, discovering, retiring, lapsingDismissals, ...features.flatMap(({ jobs = [] }) => jobs)].map(
      ({ name, everyMs, run }) => repeat(name, everyMs, () => run(services)),
    ),
    repeat("Housekeeping", HOUSEKEEPING_MS, async (stopping) => {
      await services.history.maintain(Date.now(), stopping);
      await pruneIdempotencyKeys(db);
      await pruneAttempts(db);
      for (const feature of features) await feature.prune?.(db);
    }),
  ];

  return {
    demo: settings.demo,
    ssoName: settings.sso?.name,
    refuseForeignHost,
    api: async (request, path) => refuseForeignHost(request.headers) ?? dispatch(api, request, path),
    signIn: async (request) => refuseForeignHost(request.headers) ?? signIn.handle(request),
    identify: api.identify,
    trouble: async () => services.changes.trouble ?? databaseTrouble(db),
    createFirstAdmin: (account) => createFirstAdmin(db, account),
    ensureDemoAccess: (access) => ensureDemoAccess(db, access),
    async stop() {
      services.changes.close();
      await Promise.all(loops.map((loop) => loop.stop()));
      await db.$disconnect();
    },
  };
}
