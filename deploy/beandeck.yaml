# An example of every section. `beandeck config check` shows how a file is read.

nodes:
  - app: auth
    node: auth-1
    url: auth-1.internal:8778
    user: beandeck
    password: ${JOLOKIA_PASSWORD}

discoveries:
  - app: shop
    url: shop-jolokia.default.svc.cluster.local:8778
    user: beandeck
    password: ${JOLOKIA_PASSWORD}

apps:
  shop:
    policy:
      restoreDrift: true
    caches:
      - unit: shop
        entity: Review
        size: 5k
      - unit: shop
        entity: Coupon
        type: SoftWeak
        expiry: 10 min
    pools:
      - pool: shop
        max: 20

alerts:
  channels:
    - name: On call
      kind: slack
      url: ${SLACK_WEBHOOK_URL}
  rules:
    - name: Review misses
      app: shop
      metric: cache_misses_total
      labels:
        entity: Review
      above: 1,500
      for: PT5M
      severity: critical

retention:
  history: 90 days

# In place of the roll-ups in the console's own database:
# history:
#   write: http://victoria:8428/api/v1/write
#   query: http://victoria:8428

readOnly: false

sso:
  issuer: https://login.example.com/realms/staff
  clientId: beandeck
  clientSecret: ${OIDC_CLIENT_SECRET}
  groups:
    - group: platform
      role: admin
    - group: shop-team
      role: operator
      apps: [shop]
