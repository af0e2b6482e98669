import { capitalized, withFullStop } from "@/lib/base/values/words";
import { READ_ONLY_AGENT } from "@/lib/engine/actions/read-only-agent";
import type { Values } from "@/lib/engine/contracts/action";
import { differingFields, formatValues, pick } from "@/lib/engine/contracts/values";
import type { Finding } from "@/lib/services/findings/finding";
import type { Detector } from "@/lib/services/findings/findings";
import { defineFindingKinds } from "@/lib/services/findings/kinds";
import { type ComparedSetting, compareSettings, type OnNode } from "./compare";
import { MAX_REFUSALS } from "./judge";

defineFindingKinds("setting", ["drifted", "held-back", "refused", "default-changed", "absent"]);

export const settingFindings: Detector = async (nodes, services) =>
  (await compareSettings(services, nodes)).flatMap((compared) => [
    ...compared.nodes.flatMap((onNode) => nodeDiffers(compared, onNode)),
    ...defaultChanged(compared),
    ...subjectMissing(compared),
  ]);

function nodeDiffers(
  { key, subject, name }: ComparedSetting,
  { node, state, missing, reason, seen }: OnNode,
): Finding[] {
  const has = `It has ${formatValues(pick(seen?.values ?? {}, Object.keys(missing))) || "other values"}, and should have ${formatValues(missing)}.`;
  const isReadOnly = reason === READ_ONLY_AGENT;
  const wording = {
    drifted: { title: `${capitalized(name)} was changed outside the console on ${node.name}`, evidence: has },
    "held-back": { title: `${capitalized(name)} waits for its type on ${node.name}`, evidence: `${has} ${reason}` },
    refused: {
      title: `${node.name} refuses the desired setting of ${name}`,
      evidence: isReadOnly
        ? `${has} ${reason}`
        : `${withFullStop(reason ?? "It gave no reason")} After ${MAX_REFUSALS} tries it is left alone until it restarts or the setting changes.`,
    },
  };
  if (state !== "drifted" && state !== "held-back" && state !== "refused") return [];
  return [
    {
      kind: `setting.${state}`,
      severity: "warning",
      ...wording[state],
      subject: { ...asText(subject), node: node.name },
      action: isReadOnly
        ? undefined
        : {
            label: { drifted: "Restore", "held-back": "Apply now", refused: "Try again" }[state],
            request: { kind: key.kind, ...subject, ...missing, nodes: [node.name], keep: false },
          },
    },
  ];
}

function defaultChanged({ setting, subject, name }: ComparedSetting): Finding[] {
  if (!setting) return [];
  const { kind, values, defaults, newDefaults } = setting;
  const fields = Object.keys(newDefaults);
  if (fields.length === 0) return [];
  const overridden = differingFields(newDefaults, values).length > 0;
  const consequence = overridden
    ? `The console still gives it ${formatValues(pick(values, fields))}. Keep that, or forget it to follow the application.`
    : "That is the desired setting, which can now be forgotten.";
  return [
    {
      kind: "setting.default-changed",
      severity: overridden ? "warning" : "advice",
      title: `A deployment has changed the default of ${name}`,
      evidence: `The application now starts with ${formatValues(newDefaults)}, and used to with ${formatValues(pick(defaults, fields))}. ${consequence}`,
      subject: asText(subject),
      action: { label: "Keep the setting", request: { kind, ...subject, ...pick(values, fields), keep: true } },
    },
  ];
}

/** A name that is mistyped in the configuration file, or an entity that a deployment has removed. */
function subjectMissing({ setting, subject, name, nodes }: ComparedSetting): Finding[] {
  if (!setting || !nodes.every(({ state }) => state === "absent")) return [];
  return [
    {
      kind: "setting.absent",
      severity: "advice",
      title: `No node has ${name}, which has a desired setting`,
      evidence: `It is looked for as ${formatValues(subject)}. Correct the names, or forget the setting. A unit that has not been used yet reports nothing.`,
      subject: asText(subject),
    },
  ];
}

function asText(subject: Values): Finding["subject"] {
  return Object.fromEntries(Object.entries(subject).map(([name, value]) => [name, String(value ?? "")]));
}
