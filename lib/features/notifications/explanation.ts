import type { Fault } from "@/lib/protocols/connector/listener";

export interface Explanation {
  cause: string;
  fix: string;
}

/** The database's own words, less the Java class that carried them. */
export function message({ detail }: Fault): string {
  const words = (detail ?? "no reason given").replace(/^\w+(Exception|Error): ((ERROR|FATAL): )?/, "");
  return /[.!?]$/.test(words) ? words : `${words}.`;
}
