import { openDatabase } from "@/lib/base/db/client";
import { databaseProblem } from "@/lib/base/db/health";
import { recordPeers } from "@/lib/base/http/client-address";
import { limitConcurrentReads } from "@/lib/base/http/concurrent-reads";
import { foreignHost } from "@/lib/base/http/hosts";
import { handleFirst } from "@/lib/base/http/own-server";
import { problemResponse } from "@/lib/base/http/problem";
import { rateLimit } from "@/lib/base/http/rate-limit";
import { limitTargets } from "@/lib/base/network/guard";
import { repeat } from "@/lib/base/repeat";
import { Vault } from "@/lib/base/vault";
import { pruneIdempotencyKeys } from "@/lib/engine/actions/idempotency";
import { startSettler } from "@/lib/engine/actions/settler";
import { serveSharedRead } from "@/lib/engine/api/direct";
import { type Api, dispatch } from "@/lib/engine/api/dispatch";
import { SharedReads } from "@/lib/engine/api/shared-reads";
import { startCollector } from "@/lib/engine/collector/collector";
import { ChangeBus } from "@/lib/engine/contracts/change-bus";
import type { Services } from "@/lib/engine/contracts/services";
import { PostgresHistory } from "@/lib/engine/history/postgres-store";
import { RemoteHistory, SHIP_EVERY_MS } from "@/lib/engine/history/remote/remote-store";
import { ReadingStore } from "@/lib/engine/readings/reading-store";
import { Mailbox } from "@/lib/engine/replicas/mailbox";
import { joinReplicas } from "@/lib/engine/replicas/membership";
import { startRelay } from "@/lib/engine/replicas/relay";
import { createFirstAdmin, ensureDemoAccess } from "@/lib/services/accounts/accounts";
import { pruneAttempts } from "@/lib/services/accounts/attempts";
import { pruneSessions } from "@/lib/services/accounts/expired-sessions";
import { identifier } from "@/lib/services/accounts/identify";
import { createSignIn } from "@/lib/services/accounts/sign-in";
import { startAlerts } from "@/lib/services/alerts/start";
import { applyConfig } from "@/lib/services/config/apply";
import { readConfig } from "@/lib/services/config/read";
import { recogniseDeployments } from "@/lib/services/deployments/recognise";
import { overrideExpiry } from "@/lib/services/desired-settings/expiry";
import { desiredSettingHooks } from "@/lib/services/desired-settings/hooks";
import { reconciler } from "@/lib/services/desired-settings/reconciler";
import { expireDismissals } from "@/lib/services/findings/expire-dismissals";
import { Findings } from "@/lib/services/findings/findings";
import { AGENT_PATH, Agents } from "@/lib/services/nodes/dial-in/agents";
import { discoverNodes } from "@/lib/services/nodes/discovery/follow";
import { pruneRemovedApps } from "@/lib/services/nodes/removed-apps";
import { retireNodes } from "@/lib/services/nodes/retire";
import { allEndpoints } from "./endpoints";
import { readSettings } from "./environment";
import { actions, detectors, features, probes } from "./features";
import type { RunningConsole } from "./running";

const HOUSEKEEPING_MS = 60_000;

/** Wires the console together and starts it. */
export async function startConsole(env: NodeJS.ProcessEnv): Promise<RunningConsole> {
  const read = env.BEANDECK_CONFIG ? readConfig(env.BEANDECK_CONFIG, actions, env) : undefined;
  if (read?.isErr()) throw new Error(read.error);
  const config = read?.unwrapOr(undefined);
  const settings = readSettings(env, config);
  limitTargets(settings.targets);
  const db = openDatabase(settings.databaseUrl);
  const remote = settings.remoteHistory && new RemoteHistory(db, settings.remoteHistory);
  const services: Services = {
    settings,
    db,
    probes,
    actions,
    actionHooks: desiredSettingHooks,
    vault: new Vault(settings.secret),
    readings: new ReadingStore(db, probes),
    history: remote ?? new PostgresHistory(db, settings.retention),
    changes: new ChangeBus(),
  };
  const findings = new Findings(services, detectors);
  const signIn = createSignIn(services);
  const api: Api = {
    services,
    endpoints: allEndpoints(findings, () => api),
    identify: identifier(services, signIn),
    limit: rateLimit(settings.requestsPerSecond),
    limitRead: limitConcurrentReads(),
    shared: new SharedReads(services),
  };
  const refuseForeignHost = (headers: Headers): Response | undefined => {
    const refusal = foreignHost(headers, settings.ownNames);
    return refusal && problemResponse(refusal);
  };

  const replicas = await joinReplicas(services);
  await applyConfig(services, config);

  const mailbox = new Mailbox(services, replicas.id);
  const agents = new Agents(services, api.identify, mailbox);
  recordPeers();
  handleFirst(Number(env.PORT ?? 3000), {
    request: (request, response) => serveSharedRead(api, request, response),
    upgrade(request, stream, head) {
      const isAgent = request.url?.split("?")[0] === AGENT_PATH;
      if (isAgent) agents.upgrade(request, stream, head);
      return isAgent;
    },
  });
  const changingJvms = settings.readOnly ? [] : [overrideExpiry, reconciler];
  const loops = [
    ...(await startAlerts(
      services,
      findings,
      features.flatMap(({ alertRules = [] }) => alertRules),
    )),
    replicas,
    agents,
    startRelay(services, mailbox, replicas.share),
    startCollector(services, replicas.share),
    ...(remote ? [repeat("Sending history", SHIP_EVERY_MS, () => remote.ship(replicas.share()))] : []),
    startSettler(services),
    ...[
      ...changingJvms,
      discoverNodes,
      retireNodes,
      recogniseDeployments,
      expireDismissals(findings),
      ...features.flatMap(({ jobs = [] }) => jobs),
    ].map(({ name, everyMs, run }) => repeat(name, everyMs, () => run(services))),
    repeat("Housekeeping", HOUSEKEEPING_MS, async (stopping) => {
      await services.history.maintain(Date.now(), stopping);
      await pruneIdempotencyKeys(db);
      await pruneAttempts(db);
      await pruneSessions(db);
      await pruneRemovedApps(services);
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
    databaseProblem: async () => services.changes.databaseProblem ?? databaseProblem(db),
    createFirstAdmin: (account) => createFirstAdmin(db, account),
    ensureDemoAccess: (access) => ensureDemoAccess(db, access),
    async stop() {
      services.changes.close();
      await Promise.all(loops.map((loop) => loop.stop()));
      await db.$disconnect();
    },
  };
}
