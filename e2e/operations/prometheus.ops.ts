import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inProject } from "../../cli/project";
import { reservePort } from "../../cli/system/ports";
import { apiClient } from "../support/fixtures";
import { adapted, bearer, expect, test, tool } from "./support";

async function viewerToken({ console: { url, apiToken } }, apps = []) {
  const { status, body } = await apiClient(url, bearer(apiToken)).call("POST", "/api-tokens", {
    name: `prometheus ${test.info().testId}`,
    role: "viewer",
    apps,
  });
  expect(status).toBe(201);
  return body.token;
}

async function metrics({ console: { url } }, token) {
  return (await fetch(`${url}/metrics`, { headers: bearer(token) })).text();
}

test("promtool finds nothing wrong with the fleet's metrics or the console's", async ({ demo }) => {
  const token = await viewerToken(demo);
  for (const late of ["beandeck_notification_lag_seconds{", "beandeck_client_tokens_issued_total{"]) {
    await expect.poll(() => metrics(demo, token)).toContain(late);
  }
  const input = await metrics(demo, token);
  expect(input).toMatch(/^beandeck_console_poll_duration_seconds_count{outcome="answered"} [1-9]/m);
  expect(input).toMatch(/^process_resident_memory_bytes [1-9]/m);
  const checked = spawnSync(tool("promtool"), ["check", "metrics"], { input, encoding: "utf8" });
  expect([checked.status, (checked.stdout + checked.stderr).trim()]).toEqual([0, ""]);
});

test("a token for one app gets that app's metrics and nothing else", async ({ demo }) => {
  const samples = (await metrics(demo, await viewerToken(demo, ["shop"])))
    .split("\n")
    .filter((line) => /^\w/.test(line));
  expect(samples).toContain('beandeck_node_up{app="shop",node="shop-2"} 1');
  expect(samples.filter((line) => !line.includes('{app="shop",'))).toEqual([]);
});

test("a real Prometheus scrapes the console, and has data for every query of the dashboard", async ({
  demo,
  servers,
}) => {
  const [config, tokenFile] = ["prometheus.yaml", "token"].map((name) => join(servers.directory, name));
  writeFileSync(tokenFile, await viewerToken(demo));
  writeFileSync(
    config,
    adapted("prometheus.yaml", {
      "/etc/prometheus/beandeck-token": tokenFile,
      "127.0.0.1:3000": new URL(demo.console.url).host,
      "15s": "1s",
    }),
  );
  const address = `127.0.0.1:${await reservePort()}`;
  await servers.start("prometheus", [
    `--config.file=${config}`,
    `--storage.tsdb.path=${join(servers.directory, "data")}`,
    `--web.listen-address=${address}`,
  ]);
  const ask = async (path, parameters) =>
    (await fetch(`http://${address}/api/v1/${path}?${new URLSearchParams(parameters)}`)).json();
  const values = async (query) => {
    const { error, data } = await ask("query", { query });
    expect(error, query).toBeUndefined();
    return data.result.map(({ value }) => Number(value[1])).filter(Number.isFinite);
  };
  await expect.poll(() => values('up{job="beandeck"}').catch(String), { timeout: 60_000 }).toEqual([1]);
  expect(await values("beandeck_node_up")).toEqual([1, 1, 1]);

  const { panels, templating } = JSON.parse(readFileSync(inProject("deploy/grafana-dashboard.json"), "utf8"));
  const variable = templating.list.find(({ name }) => name === "app");
  const [, metric, label] = /^label_values\((\w+), (\w+)\)$/.exec(variable.query);
  expect((await ask(`label/${label}/values`, { "match[]": metric })).data).toEqual(["auth", "shop"]);

  const filled = (expr) => expr.replaceAll("$app", variable.allValue).replaceAll("$__rate_interval", "1m");
  const charts = panels.filter(({ type }) => type !== "row");
  expect(charts.length).toBeGreaterThan(0);
  for (const { title, targets } of charts) {
    for (const { expr } of targets) await expect.poll(() => values(filled(expr)), title).not.toEqual([]);
  }

  // The demo's undersized cache must stand out on the dashboard as it does in the console.
  const hitRate = filled(charts.find(({ title }) => title === "Hit rate").targets[0].expr);
  const [review] = await values(`(${hitRate}) and on (entity) beandeck_cache_entries{entity="Review"}`);
  expect(review).toBeLessThan(0.8);
});
