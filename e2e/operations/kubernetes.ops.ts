import { execFileSync, spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { parse, parseAllDocuments } from "yaml";
import { inProject } from "../../cli/project";
import { LOOPBACK, loopbackUrl, reservePort } from "../../cli/system/ports";
import { makeCertificates } from "../support/certificates";
import { adapted, bearer, expect, test } from "./support";

// A real API server validates the manifests in a dry run. It has no nodes, so nothing is ever started.

const TOOLS = process.env.BEANDECK_KUBERNETES;
test.skip(!TOOLS, "BEANDECK_KUBERNETES does not name a folder with helm, kube-apiserver and etcd");
if (TOOLS) process.env.PATH = [process.env.PATH, TOOLS].join(delimiter);

const CHART = inProject("deploy", "helm", "beandeck");
const REQUIRED = {
  image: { repository: "registry.example.com/beandeck" },
  url: "https://beandeck.example.com",
  existingSecret: "beandeck",
};
const EVERYTHING = {
  ...REQUIRED,
  url: "https://beandeck.example.com:8443/",
  replicas: 1,
  config: parse(adapted("beandeck.yaml", {})),
  env: [{ name: "BEANDECK_POLL_SECONDS", value: "10" }],
  ingress: { enabled: true, className: "nginx", annotations: { note: "1" }, tlsSecret: "beandeck-tls" },
  imagePullSecrets: [{ name: "registry" }],
  podAnnotations: { note: "1" },
  nodeSelector: { pool: "tools" },
  tolerations: [{ key: "tools", operator: "Exists" }],
  affinity: { podAntiAffinity: {} },
};

function helm(values) {
  const args = ["template", "beandeck", CHART, "--namespace=beandeck", "--values=-"];
  return spawnSync(join(TOOLS, "helm"), args, { input: JSON.stringify(values), encoding: "utf8" });
}

function render(values) {
  const { stdout, stderr, status } = helm(values);
  expect(status, stderr).toBe(0);
  return Object.fromEntries(parseAllDocuments(stdout).map((document) => [document.get("kind"), document.toJS()]));
}

const variable = ({ spec }, name) => spec.template.spec.containers[0].env.find((each) => each.name === name).value;

test("the chart names what is missing or misspelt", () => {
  for (const field of Object.keys(REQUIRED))
    expect(helm({ ...REQUIRED, [field]: undefined }).stderr).toContain(`Set ${field}`);
  expect(helm({ ...REQUIRED, replica: 3 }).stderr).toContain("replica");
  expect(helm({ ...REQUIRED, url: "https://example.com/beandeck" }).stderr).toContain("url");
});

test("the chart passes on the configuration, and accepts the host name that the agent's recipe uses", () => {
  const { ConfigMap, Deployment, Ingress } = render(EVERYTHING);
  expect(parse(ConfigMap.data["beandeck.yaml"])).toEqual(EVERYTHING.config);
  expect(Ingress.spec.rules[0].host).toBe("beandeck.example.com");
  const { version } = JSON.parse(readFileSync(inProject("package.json"), "utf8"));
  const agent = parse(adapted("kubernetes-agent.yaml", {}));
  const images = [Deployment.spec.template.spec.containers[0].image, agent.spec.template.spec.initContainers[0].image];
  expect(images).toEqual(Array(2).fill(`${REQUIRED.image.repository}:${version}`));
  expect(variable(Deployment, "BEANDECK_ALLOWED_HOSTS").split(",")).toContain(
    new URL(variable(agent, "BEANDECK_URL")).hostname,
  );
});

test("the recipe's init container copies the agent", ({ servers: { directory } }) => {
  const recipe = parse(
    adapted("kubernetes-agent.yaml", { " /beandeck/beandeck-agent.jar": ` ${directory}/agent.jar` }),
  );
  const [shell, flag, script] = recipe.spec.template.spec.initContainers[0].command;
  const beandeck = `beandeck() { "${process.execPath}" "${inProject("bin", "beandeck.js")}" "$@"; }`;
  execFileSync(shell, [flag, `${beandeck}; ${script}`]);
  expect(readFileSync(join(directory, "agent.jar")).includes("dev/beandeck/agent/")).toBe(true);
});

test("an API server accepts the chart as a restricted workload, and the agent's recipe", async ({
  servers,
  playwright,
}) => {
  const { directory, start } = servers;
  const [store, peer, port] = [loopbackUrl(await reservePort()), loopbackUrl(await reservePort()), await reservePort()];
  const { server } = makeCertificates(directory, "localhost");
  const token = randomUUID();
  writeFileSync(join(directory, "tokens.csv"), `${token},tester,1,system:masters\n`);
  await start("etcd", [
    `--data-dir=${join(directory, "etcd")}`,
    ...[`--listen-client-urls=${store}`, `--advertise-client-urls=${store}`, `--listen-peer-urls=${peer}`],
    ...[`--initial-advertise-peer-urls=${peer}`, `--initial-cluster=default=${peer}`],
  ]);
  await start("kube-apiserver", [
    ...[`--etcd-servers=${store}`, `--bind-address=${LOOPBACK}`, `--secure-port=${port}`],
    ...[`--advertise-address=${LOOPBACK}`, "--endpoint-reconciler-type=none", "--service-cluster-ip-range=10.0.0.0/24"],
    ...[`--tls-cert-file=${server.certFile}`, `--tls-private-key-file=${server.keyFile}`],
    ...[`--service-account-key-file=${server.keyFile}`, `--service-account-signing-key-file=${server.keyFile}`],
    ...["--service-account-issuer=https://localhost", `--token-auth-file=${join(directory, "tokens.csv")}`],
    "--watch-cache=false",
  ]);
  const api = await playwright.request.newContext({
    baseURL: `https://${LOOPBACK}:${port}`,
    ignoreHTTPSErrors: true,
    extraHTTPHeaders: bearer(token),
  });
  const isUp = () =>
    api.get("/api/v1/namespaces/default").then(
      (response) => response.ok(),
      () => false,
    );
  await expect.poll(isUp, { timeout: 90_000, intervals: [250] }).toBe(true);
  const labels = { "pod-security.kubernetes.io/warn": "restricted" };
  await expect(await api.post("/api/v1/namespaces", { data: { metadata: { name: "restricted", labels } } })).toBeOK();

  /** The error or the warning, or nothing if the manifest is accepted. */
  async function objectionTo(data, namespace = "restricted") {
    const group = data.apiVersion === "v1" ? "api/v1" : `apis/${data.apiVersion}`;
    const plural = data.kind.toLowerCase().replace(/s$/, "se");
    const response = await api.post(`/${group}/namespaces/${namespace}/${plural}s?dryRun=All&fieldValidation=Strict`, {
      data,
    });
    return response.ok() ? response.headers().warning : await response.text();
  }

  const [least, most] = [render(REQUIRED), render(EVERYTHING)];
  expect(Object.keys(least).sort()).toEqual(["Deployment", "PodDisruptionBudget", "Service"]);
  expect(Object.keys(most).sort()).toEqual(["ConfigMap", "Deployment", "Ingress", "Service"]);
  for (const manifest of [least, most].flatMap(Object.values))
    await expect.poll(() => objectionTo(manifest)).toBeUndefined();

  const recipe = parse(adapted("kubernetes-agent.yaml", {}));
  expect(await objectionTo(recipe, "default")).toBeUndefined();
  // Only the application's own container, which the recipe leaves open, falls short of the standard.
  await expect.poll(() => objectionTo(recipe)).toContain("shop");
  expect(await objectionTo(recipe)).not.toContain("beandeck-agent");
  expect(await objectionTo({ ...recipe, spec: { ...recipe.spec, replica: 1 } })).toContain("unknown field");
});
