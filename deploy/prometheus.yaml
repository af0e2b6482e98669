# The file holds a viewer's API token. Behind a proxy with TLS, add `scheme: https`.
scrape_configs:
  - job_name: beandeck
    scrape_interval: 15s
    authorization:
      credentials_file: /etc/prometheus/beandeck-token
    static_configs:
      - targets: ["127.0.0.1:3000"]
