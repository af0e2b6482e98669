import { okAsync } from "neverthrow";
import type { Remarks } from "@/lib/base/jolokia/jvm";
import type { Probe } from "./probe";

/** Read after all other probes, and asks the JVM nothing. */
export const remarksProbe: Probe<Remarks | undefined> = {
  name: "remarks",
  title: "Remarks",
  read: (jvm) => okAsync(jvm.remarks),
  summarize: () => "",
  samples: () => [],
};
