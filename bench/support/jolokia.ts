import { request } from "undici";
import { z } from "zod";
import { Failure } from "../../cli/system/failure";

export interface Agent {
  url: string;
  user: string;
  password: string;
}

const Answer = z.object({ status: z.number(), value: z.unknown().optional(), error: z.string().optional() });

/** One request straight to an agent, with none of the console in between. */
export async function askAgent<T>({ url, user, password }: Agent, question: object, schema: z.ZodType<T>): Promise<T> {
  const headers = { authorization: `Basic ${btoa(`${user}:${password}`)}` };
  const { body } = await request(`${url}/`, { method: "POST", headers, body: JSON.stringify(question) });
  const { status, value, error } = Answer.parse(await body.json());
  if (status !== 200) throw new Failure(`The agent answered ${status}: ${error}`);
  return schema.parse(value);
}
