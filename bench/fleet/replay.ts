import { z } from "zod";
import { forwardingTo } from "../../e2e/support/stand-in";
import type { WideJvm } from "../support/wide-jvm";

/** Answers the JSON of a list of Jolokia requests as the JVM that started at `startTime` would. */
export type Replay = (requests: string, startTime: number) => Promise<string>;

const List = z.array(z.unknown());

/** Lets one real JVM stand for many. It gets each distinct request once in an interval, and all share its answer. */
export async function replayOf({ jolokia }: WideJvm, intervalMs: number): Promise<Replay> {
  const authorization = `Basic ${btoa(`${jolokia.user}:${jolokia.password}`)}`;
  const forward = forwardingTo(jolokia.url);
  const ask = async (request: string): Promise<string> => String((await forward(request, authorization)).body);
  const started = await ask('{"type":"read","mbean":"java.lang:type=Runtime","attribute":"StartTime"}');
  const realStartTime = String(z.object({ value: z.number() }).parse(JSON.parse(started)).value);

  let tape = { interval: 0, answers: new Map<string, Promise<string>>() };
  function recorded(request: string): Promise<string> {
    const interval = Math.floor(Date.now() / intervalMs);
    if (tape.interval !== interval) tape = { interval, answers: new Map() };
    const answer = tape.answers.get(request) ?? ask(request);
    tape.answers.set(request, answer);
    return answer;
  }

  return async (requests, startTime) => {
    const answers = List.parse(JSON.parse(requests)).map(async (each) => {
      const request = JSON.stringify(each);
      const answer = await recorded(request);
      return request.includes("StartTime") ? answer.replace(realStartTime, String(startTime)) : answer;
    });
    return `[${(await Promise.all(answers)).join()}]`;
  };
}
