import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { reservePort } from "../../cli/system/ports";
import { aligningFrontend } from "./aligning-frontend";
import { expect } from "./support";

async function started(servers, name, args, url) {
  const child = await servers.start(name, args);
  const ready = () => fetch(`${url}/api/v1/query?query=1`).then(({ ok }) => ok, String);
  await expect.poll(ready).toBe(true);
  return child;
}

/** Each answers the `history` settings for a real store, which can be stopped and started again on its data. */
export const REMOTE_STORES = {
  async VictoriaMetrics(servers) {
    const address = `127.0.0.1:${await reservePort()}`;
    const url = `http://${address}`;
    const args = [`-httpListenAddr=${address}`, `-storageDataPath=${join(servers.directory, "victoria")}`];
    return remote(url, () => started(servers, "victoria-metrics", args, url));
  },
  async Prometheus(servers) {
    const address = `127.0.0.1:${await reservePort()}`;
    const url = `http://${address}`;
    const config = join(servers.directory, "prometheus.yaml");
    writeFileSync(config, "");
    const args = [
      ...[`--web.listen-address=${address}`, "--web.enable-remote-write-receiver", `--config.file=${config}`],
      `--storage.tsdb.path=${join(servers.directory, "prometheus")}`,
    ];
    return remote(url, () => started(servers, "prometheus", args, url));
  },
  async "Prometheus behind a frontend that aligns steps"(servers) {
    const store = await REMOTE_STORES.Prometheus(servers);
    const query = await aligningFrontend(store.settings.query, servers.lifetime);
    return { ...store, settings: { ...store.settings, query } };
  },
};

async function remote(url, start) {
  let child = await start();
  return {
    settings: { write: `${url}/api/v1/write`, query: url },
    stop: () => child.stop(),
    async start() {
      child = await start();
    },
  };
}
