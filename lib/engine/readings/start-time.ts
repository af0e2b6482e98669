import { okAsync } from "neverthrow";
import { z } from "zod";
import { type Jvm, type Reply, START_TIME } from "@/lib/base/jolokia/jvm";
import type { Probe } from "./probe";

export function readStartTime(jvm: Jvm): Reply<number> {
  return jvm.ask(START_TIME, z.number());
}

/** Names one run of a JVM, so that a restart can be told from a change. Empty where a policy hides it. */
export function readRunId(jvm: Jvm): Reply<string> {
  return readStartTime(jvm)
    .map(String)
    .orElse(() => okAsync(""));
}

/** Part of every poll, and of no feature. */
export const startTimeProbe: Probe<string> = {
  name: "life",
  title: "Start time",
  read: readRunId,
  summarize: String,
  samples: () => [],
};
