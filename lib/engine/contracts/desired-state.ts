import type { z } from "zod";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import type { Values } from "./action";

/** What an action adds so that its changes can be kept, and given to nodes that restart or join. */
export interface DesiredState {
  /** The name of its list in an app's part of the configuration file. */
  section: string;
  /** The fields of its input that name a cache or pool beyond doubt. */
  subject: z.ZodObject;
  /** Those that are settings. */
  fields: readonly string[];
  /** Such as "the Review cache". */
  nameOf(subject: Values): string;
  /** The subject as the last poll found it; undefined where the node has none. */
  polled(node: WatchedNode, subject: Values): CurrentValues | undefined;
  /** Why a field must not be changed with nobody watching, unless the app's policy allows it. */
  hazard?(node: WatchedNode, subject: Values, field: string): string | undefined;
  /** What gives the application these values by itself. */
  source(subject: Values, values: Values, nodes: readonly WatchedNode[]): Source;
}

interface CurrentValues {
  /** Changes when the subject is created again inside a running JVM, as at a redeployment. */
  epoch: string;
  values: Values;
}

export interface Source {
  /** For the unit's persistence.xml. */
  properties: Record<string, string | number>;
  /** What no such property can say. */
  notes: string[];
}

export function subjectKey(subject: Values): string {
  return JSON.stringify(subject, Object.keys(subject).sort());
}

/** Stands in for the instance id of a subject whose values may outlast a restart. */
export const ANY_INSTANCE = "";

/** When this changes, the subject has the application's own values again. */
export function instanceIdOf(jvmStartTime: string, epoch: string): string {
  return `${jvmStartTime} ${epoch}`;
}

export function isInJvm(instanceId: string, jvmStartTime: string): boolean {
  return instanceId === ANY_INSTANCE || instanceId.startsWith(instanceIdOf(jvmStartTime, ""));
}
