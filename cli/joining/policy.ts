import { inProject } from "../project";

/** The least-privilege Jolokia policy. */
export const POLICY_FILE: string = inProject("deploy", "jolokia-access.xml");
