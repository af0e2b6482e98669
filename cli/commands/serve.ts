import { agentSteps } from "../build/agent";
import { build } from "../build/build";
import { consoleSteps } from "../build/console";
import { ADMIN_EMAIL, announce, startConsole } from "../serve/console";
import { Instance } from "../serve/instance";
import { readSettings } from "../serve/settings";
import { generateSecret } from "../system/files";
import type { Lifetime } from "../system/lifetime";

export async function serve(lifetime: Lifetime): Promise<never> {
  const instance = await Instance.open(readSettings(), lifetime);
  await build([consoleSteps, agentSteps()], lifetime);
  const handle = await startConsole(instance);

  const admin = { email: ADMIN_EMAIL, password: generateSecret(15) };
  if (await handle.createFirstAdmin(admin)) {
    announce(instance.settings.url, admin, ["Keep the password: it is shown only this once."]);
  } else {
    announce(instance.settings.url, undefined, []);
  }
  return instance.keepRunning();
}
