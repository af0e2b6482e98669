# From the project's root: docker build -f deploy/Dockerfile -t beandeck .
# This image has not been built by the project's tests, which have no Docker engine. They do run its npm commands.
FROM node:22-bookworm-slim AS build
# For the agent, which the console offers for download.
RUN apt-get update && apt-get install --yes --no-install-recommends default-jdk-headless maven
WORKDIR /source
COPY . .
RUN npm pack --pack-destination /tmp \
 && npm install --global --prefix /opt/beandeck --ignore-scripts /tmp/beandeck-*.tgz

# The console and the agent. The demo and the connector need a JDK and Maven, which it lacks.
FROM node:22-bookworm-slim
COPY --from=build /opt/beandeck /opt/beandeck
RUN install -d -o node -g node -m 0700 /var/lib/beandeck
ENV PATH=/opt/beandeck/bin:$PATH \
    BEANDECK_HOST=0.0.0.0 \
    BEANDECK_DATA_DIR=/var/lib/beandeck \
    BEANDECK_LOG_FORMAT=json
USER node
WORKDIR /var/lib/beandeck
VOLUME /var/lib/beandeck
EXPOSE 3000
HEALTHCHECK --start-period=60s CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT || 3000}/healthz`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["beandeck"]
CMD ["serve"]
