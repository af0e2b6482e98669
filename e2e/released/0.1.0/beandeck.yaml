# The file that the recorded console ran with.

nodes:
  - app: auth
    node: auth-1
    url: 127.0.0.1:19473
    user: beandeck
    password: ${JOLOKIA_PASSWORD}

apps:
  shop:
    caches:
      - unit: shop
        entity: Customer
        size: 2k

alerts:
  channels:
    - name: Chat
      kind: slack
      url: http://127.0.0.1:19476/slack/secret-path
  rules:
    - name: Review misses
      app: shop
      metric: cache_misses_total
      labels:
        entity: Review
      above: 1,500
      for: PT5M
      severity: critical
      channels: [Chat]

retention:
  history: 90 days
