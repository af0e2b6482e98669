import { shellWord } from "../../lib/base/values/shell";
import { requireAgentJar } from "../build/agent";
import type { Lifetime } from "../system/lifetime";

export async function showAgent(lifetime: Lifetime, { path }: { path?: true | undefined }): Promise<void> {
  const jar = await requireAgentJar(lifetime);
  console.log(path ? jar : instructions(jar));
}

function instructions(jar: string): string {
  return `The agent is ${jar}

It needs the console's address, and an API token with the role registrar from the console's Access page:
  export BEANDECK_URL=http://127.0.0.1:3000
  export BEANDECK_TOKEN=…

For a JVM that is running, on its machine and as its user:
  beandeck attach PID

For a JVM that you start, with both variables in its environment:
  java ${shellWord(`-javaagent:${jar}`)} -jar app.jar

The agent names the app after the application, unless BEANDECK_APP or --app gives a name.`;
}
