# Every section, and each way to write a value. It is only parsed, so nothing connects to these addresses.

nodes:
  - &first
    app: auth
    node: auth-1
    url: auth-1.example.test:8778
    user: beandeck
    password: ${JOLOKIA_PASSWORD}
  - <<: *first
    node: auth-2
    url: " http://auth-2.example.test:8778/jolokia "
    password: "007$${NOT_A_VARIABLE}"
  - app: billing
    url: https://192.0.2.7:8778
    serverName: billing.example.test
    token: ${NOT_SET:-default-token}

discoveries:
  - app: shop
    name: Shop pods
    url: shop.example.test:8778
    dnsServer: 192.0.2.53:5353
    user: beandeck
    password: ${JOLOKIA_PASSWORD}

apps:
  shop:
    policy:
      restoreDrift: yes
      unattendedTypeChanges: off
    caches:
      - { unit: shop, entity: Review, size: 5k, type: soft-weak, expiry: 1h 30m }
      - { unit: shop, entity: Coupon, size: "5,000", type: SoftWeak, expiry: at 03:00 }
      - { unit: shop, entity: Product, size: 5 000, type: HARD_WEAK, expiry: null }
      - { unit: shop, entity: Customer, alwaysRefresh: true, refreshOnlyIfNewer: on, disableHits: no }
    pools:
      - { pool: shop, min: 2, max: 20 }
      - { pool: default, unit: reports, max: 4 }

alerts:
  channels:
    - { name: Chat, kind: Slack, url: "https://chat.example.test/secret-path" }
    - name: Hook
      kind: webhook
      url: https://hooks.example.test/alerts
      key: whsec_YSBrZXkgdGhhdCBvbmx5IHRoZXNlIHRlc3RzIHVzZSE=
    - name: Mail
      kind: email
      host: mail.example.test
      port: 465
      security: tls
      user: beandeck
      password: mail-password
      from: beandeck@example.test
      to: [on-call@example.test]
    - { name: Manager, kind: alertmanager, url: "https://alerts.example.test", user: beandeck, password: manager-password }
  rules:
    - name: Review misses
      app: shop
      metric: cache_misses_total
      labels: { entity: Review }
      above: 1,500
      for: PT5M
      resolveAfter: 10 min
      severity: critical
      channels: [Chat, Mail]
    - { name: Idle cache, metric: cache_hits_total, below: 0.5, enabled: false }
    - { name: Cache findings, finding: cache.*, severity: advice }

retention:
  polls: 12h
  history: 90 days
  alerts: 7d

history:
  write: https://metrics.example.test/api/v1/write
  query: https://metrics.example.test
  user: beandeck
  password: history-password
  tenant: platform
  console: production
  buffer: 2h

readOnly: true

sso:
  name: Staff login
  issuer: https://login.example.test/realms/staff
  clientId: beandeck
  clientSecret: client-secret
  groupsClaim: realm_access.roles
  scopes: [openid, email, groups]
  groups:
    - { group: platform, role: admin }
    - { group: shop-team, role: operator, apps: [shop] }
