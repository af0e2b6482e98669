import { okAsync } from "neverthrow";
import type { PollDiagnostics } from "@/lib/base/jolokia/jvm";
import type { Probe } from "./probe";

/** Read after all other probes, and asks the JVM nothing. */
export const diagnosticsProbe: Probe<PollDiagnostics | undefined> = {
  name: "remarks",
  title: "Remarks",
  read: (jvm) => okAsync(jvm.diagnostics),
  summarize: () => "",
  samples: () => [],
};
