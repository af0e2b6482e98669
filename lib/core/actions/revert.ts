import { err, ok, Result } from "neverthrow";
import type { AuditEntry } from "../audit/read";
import type { SettingChange } from "../desired/record";
import { tracesOf } from "../desired/store";
import { type Problem, problem, validate } from "../http/problem";
import type { Services } from "../services";
import type { AnyAction, Values } from "./definition";
import { pick, unlike } from "./values";

/** What to send to one node, and the values that it must still have. */
export interface NodeOrder {
  input: Record<string, unknown>;
  expect?: Values | undefined;
}

interface Way {
  node: string;
  back: Values;
  from: Values | undefined;
}

/** Each node's way back to its own earlier values. */
export async function waysBack(
  services: Services,
  action: AnyAction,
  entry: AuditEntry,
): Promise<Result<Map<string, NodeOrder>, Problem>> {
  const { setting } = entry;
  const applied = entry.results
    .filter(({ outcome }) => outcome === "applied")
    .map(({ node, before = {}, after }): Way => {
      if (!setting || !after) return { node, back: before, from: after };
      // What the action did not set may have been changed since, and is left alone.
      const fields = [...Object.keys(setting.values), ...unlike(after, before)];
      return { node, back: pick(before, fields), from: pick(after, fields) };
    });
  const latecomers = setting?.replaced ? await givenItLater(services, entry, setting) : [];

  const ways = new Map([...latecomers, ...applied].map((way) => [way.node, way]));
  return Result.combine(
    [...ways.values()].map(({ node, back, from }) => {
      const input = validate(action.input, action.inverse?.(entry.input, back));
      return input.isOk()
        ? ok([node, { input: input.value, expect: from }] as const)
        : err(problem(422, `The earlier value on ${node} cannot be set again (${input.error.detail}).`));
    }),
  ).map((orders) => new Map(orders));
}

/** The nodes that joined or came back afterwards, and were given the kept values by the console. */
async function givenItLater({ db }: Services, { app, kind }: AuditEntry, setting: SettingChange): Promise<Way[]> {
  const { subject, values, replaced } = setting;
  return (await tracesOf(db, { app: app ?? "", kind, subject }))
    .filter(({ held }) => unlike(values, held).length === 0)
    .map(({ node, own }) => ({
      node: node.name,
      back: pick({ ...own, ...replaced }, Object.keys(values)),
      from: values,
    }));
}
