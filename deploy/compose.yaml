# POSTGRES_PASSWORD=… docker compose -f deploy/compose.yaml up -d
# This file has not been run by the project's tests, which have no Docker engine.
name: beandeck

services:
  beandeck:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    init: true
    restart: unless-stopped
    ports:
      - "127.0.0.1:3000:3000"
    environment:
      # The password stands in a URL, so keep it to letters and digits.
      DATABASE_URL: postgresql://beandeck:${POSTGRES_PASSWORD:?choose a password}@postgres/beandeck
      BEANDECK_URL: ${BEANDECK_URL:-http://127.0.0.1:3000}
      # Nodes, desired settings and alert rules as code, with the mount below:
      # BEANDECK_CONFIG: /etc/beandeck/beandeck.yaml
    volumes:
      - data:/var/lib/beandeck
      # - ./beandeck.yaml:/etc/beandeck/beandeck.yaml:ro
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: beandeck
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      # Over TCP, because the server that sets up a new database answers on the socket before it restarts.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=beandeck"]
      interval: 5s
      retries: 12

volumes:
  data:
  postgres:
