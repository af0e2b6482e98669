import { readFileSync, writeFileSync } from "node:fs";
import { compileErrors, validate } from "@readme/openapi-parser";
import { apiDiff } from "api-smart-diff";
import { expect, test } from "vitest";
import { openApiDocument } from "./engine/api/openapi";
import { allEndpoints } from "./server/endpoints";

const document = () => JSON.parse(JSON.stringify(openApiDocument(allEndpoints())));

test("the OpenAPI document is valid, under a validator that can tell", async () => {
  const result = await validate(document());
  expect(result.valid ? result.warnings : compileErrors(result)).toEqual([]);

  const broken = document();
  broken.paths["/api/v1/apps/{app}/caches"].get.parameters = [];
  expect((await validate(broken)).valid).toBe(false);
});

test("every route is in it, under an id of its own", () => {
  const ids = Object.values(document().paths).flatMap((methods) =>
    Object.values(methods).map(({ operationId }) => operationId),
  );
  expect(new Set(ids).size).toBe(allEndpoints().length);
});

/** The document as it was last released. A release replaces it: `RELEASE_API=1 npx vitest run lib/api.test.ts`. */
const RELEASED = new URL("released-api.json", import.meta.url);

/** The library takes this for a demand on the caller, as it would be in a request. */
const promisesMore = ({ action, path }) => action === "add" && path[3] === "responses" && path.at(-2) === "required";

/** Only pools that no release has listed have this kind. */
const isNewKindOfPool = ({ action, after }) => action === "add" && after === "data-source";

function breaksFrom(before, after) {
  return apiDiff(before, after)
    .filter(({ type }) => type === "breaking" || type === "unclassified")
    .filter((change) => !promisesMore(change) && !isNewKindOfPool(change))
    .map(({ action, path }) => `${action} ${path.join(" ")}`);
}

test("nothing that a program could rely on in the released API has changed", () => {
  if (process.env.RELEASE_API) {
    const { paths, ...rest } = document();
    const lines = Object.entries(paths).map((entry) => entry.map((part) => JSON.stringify(part)).join(":"));
    writeFileSync(RELEASED, `${JSON.stringify(rest).slice(0, -1)},"paths":{\n${lines.join(",\n")}\n}}\n`);
  }
  expect(breaksFrom(JSON.parse(readFileSync(RELEASED, "utf8")), document())).toEqual([]);
});

const answerOf = ({ paths }) => paths["/api/v1/me"].get.responses[200].content["application/json"].schema;
const inputOf = ({ paths }) => paths["/api/v1/users"].post.requestBody.content["application/json"].schema;
const actionsOf = ({ paths }) =>
  paths["/api/v1/apps/{app}/actions"].post.requestBody.content["application/json"].schema.anyOf;

test.each([
  ["a route removed", true, (api) => delete api.paths["/api/v1/me"]],
  [
    "a field that an answer now always has",
    false,
    (api) => {
      answerOf(api).properties.added = { type: "string" };
      answerOf(api).required.push("added");
    },
  ],
  ["an action removed", true, (api) => actionsOf(api).shift()],
  [
    "a field gone from an answer",
    true,
    (api) => {
      const answer = answerOf(api);
      delete answer.properties[answer.required.pop()];
    },
  ],
  [
    "a field of an answer retyped",
    true,
    (api) => (answerOf(api).properties[answerOf(api).required[0]] = { type: "number" }),
  ],
  ["a field that a request must now have", true, (api) => inputOf(api).required.push("password")],
  ["a value that a request may no longer have", true, (api) => inputOf(api).properties.role.enum.pop()],
  ["a route added", false, (api) => (api.paths["/api/v1/more"] = api.paths["/api/v1/me"])],
  ["a field added to an answer", false, (api) => (answerOf(api).properties.more = { type: "string" })],
  ["a field that a request may now have", false, (api) => (inputOf(api).properties.more = { type: "string" })],
])("%s is a break: %s", (_, isBreak, change) => {
  const { paths, ...rest } = document();
  const few = {
    ...rest,
    paths: Object.fromEntries(Object.entries(paths).filter(([path]) => /\/(me|users|actions)$/.test(path))),
  };
  const changed = structuredClone(few);
  change(changed);
  expect(breaksFrom(few, changed).length > 0).toBe(isBreak);
});
