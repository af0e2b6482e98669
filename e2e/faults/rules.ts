// Who may do what, written down apart from the code that decides it. A route or an action that is missing here fails
// the test. `inApp` is held against the app in the address, `ownApps` keeps to the caller's apps, and `console` needs a
// role that is limited to none.

const under = (prefix, routes) => routes.map((route) => route.replace(" ", ` ${prefix}`));

export const ROUTES = {
  inApp: {
    viewer: under("/apps/{app}", [
      ...["GET /runtime", "GET /history", "GET /findings", "GET /settings", "GET /timed-reverts", "GET /pools"],
      ...["holders", "saturations", "statements", "sizing"].map((part) => `GET /pools/{pool}/${part}`),
      ...["GET /units", "GET /units/{unit}", "GET /units/{unit}/queries", "GET /units/{unit}/locks"],
      ...["GET /notifications", "GET /notifications/events", "GET /notifications/sql", "GET /coverage"],
      ...["GET /notifications/readiness", "GET /freshness"],
      ...["GET /inventory", "GET /caches", "GET /cache-advice", "GET /query-caches", "GET /check-schedules"],
      ...["settings", "entries", "check", "sizing"].map((part) => `GET /caches/{entity}/${part}`),
      ...["GET /tokens", "GET /tokens/{id}", "GET /clients", "GET /clients/{client}", "GET /user"],
      ...["GET /token-activity", "GET /claim-rules", "GET /mbeans", "GET /mbean", "GET /pins"],
    ]),
    operator: under("/apps/{app}", [
      ...["POST /actions", "POST /pins", "DELETE /pins/{id}", "DELETE /settings/{id}"],
      ...["POST /check-schedules", "DELETE /check-schedules/{unit}/{entity}"],
      ...["POST /findings/{id}/dismissal", "DELETE /findings/{id}/dismissal"],
    ]),
    admin: under("/apps/{app}", ["PATCH /policy", "POST /claim-rules/preview"]),
    registrar: under("/apps/{app}", ["POST /registrations"]),
  },
  ownApps: {
    viewer: [
      ...["GET /me", "POST /me/password", "GET /openapi.json", "GET /stream", "POST /mcp", "GET /metrics"],
      ...["GET /apps", "GET /nodes", "GET /discoveries", "GET /audit", "GET /audit/export", "GET /audit/facets"],
      ...["GET /alerts", "GET /alerts/count", "GET /alert-rules", "GET /alert-sources", "GET /alert-channels"],
      "GET /silences",
    ],
    operator: [
      ...["POST /silences", "DELETE /silences/{id}"],
      ...["POST /alert-rules", "PUT /alert-rules/{name}", "DELETE /alert-rules/{name}"],
    ],
    registrar: ["DELETE /registrations", "POST /sign-offs", "GET /agent.jar", "POST /agent-tickets"],
  },
  console: {
    viewer: ["GET /demo/row", "GET /demo/tokens"],
    admin: [
      ...["GET /users", "POST /users", "PATCH /users/{id}", "DELETE /users/{id}"],
      ...["GET /api-tokens", "POST /api-tokens", "DELETE /api-tokens/{id}"],
      ...["POST /app-renames", "POST /nodes", "PATCH /nodes/{id}", "DELETE /nodes/{id}", "POST /connection-tests"],
      ...["POST /discoveries", "PATCH /discoveries/{id}", "DELETE /discoveries/{id}"],
      ...["POST /alert-channels", "PUT /alert-channels/{name}", "DELETE /alert-channels/{name}"],
      ...["POST /alert-channels/{name}/test", "POST /demo/row", "POST /demo/requests", "POST /demo/tokens"],
    ],
  },
};

export const ACTIONS = {
  operator: [
    ...["cache.configure", "cache.refresh", "cache.invalidate", "cache.verify", "query-cache.clear"],
    ...["pool.resize", "notification.probe", "notification.reregister", "action.revert"],
    ...["notification.configure", "notification.tie", "cache.drop-dead-keys"],
    ...["unit.configure", "unit.clear-statements", "unit.reset-queries"],
  ],
  admin: [
    "cache.reveal",
    "token.reveal",
    "token.revoke",
    "token.create-ledger",
    "claim-rules.set",
    "mbean.write",
    "mbean.invoke",
  ],
};

/** Next.js's own routes, beside the pages. Only the first two answer someone who is signed out. */
export const ROUTE_FILES = ["api/auth/[...path]", "healthz", "api/v1/[...path]", "metrics"];

export const HOLDERS = {
  viewer: ["viewer", "operator", "admin"],
  operator: ["operator", "admin"],
  admin: ["admin"],
  registrar: ["registrar", "admin"],
};
