import { err, ok } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import { defineAction, expectValues } from "@/lib/engine/contracts/action";
import { perform } from "@/lib/protocols/connector/operations";
import { TOKENS_BEAN } from "../ledger/operations";
import { type TokenService, tokenProbe } from "../probe";

const IN_DATABASE = { ledger: "in the database" };

function valuesOf(service: TokenService | undefined): typeof IN_DATABASE {
  return service?.store === "jdbc" ? IN_DATABASE : { ledger: "in memory" };
}

export const createLedger = defineAction({
  kind: "token.create-ledger",
  summary: "Let the agent create the token ledger's tables in the authorization server's database",
  role: "admin",
  input: z.strictObject({}),
  title: () => "Create the token ledger",
  preview: (jvm) =>
    tokenProbe.read(jvm).andThen(([service]) =>
      service?.store === "jdbc" || service?.capabilities.includes("ledger.create")
        ? ok({
            target: {},
            before: valuesOf(service),
            after: IN_DATABASE,
            effects: [
              "All nodes then share one list, which keeps revoked tokens and ended login sessions across restarts.",
              "The list is read again from the server's store, so a token that the server cannot read back is no longer listed.",
              "Each token that is issued adds a row, with its claims but not its value.",
            ],
            risks: [
              "This creates six tables named beandeck_* beside oauth2_authorization. They stay when the agent is detached.",
            ],
          })
        : err(
            failure(
              "refused",
              `This server has no database that can hold the ledger${service?.fallback ? `: ${service.fallback}` : ""}.`,
            ),
          ),
    ),
  apply: (jvm, _target, operationId) => perform(jvm, TOKENS_BEAN, "createLedger", operationId),
  readBack: (jvm) => tokenProbe.read(jvm).map(([service]) => expectValues(IN_DATABASE, valuesOf(service))),
  // The tables outlive the JVM, so whether they are in use decides.
  receipt: () => undefined,
});
