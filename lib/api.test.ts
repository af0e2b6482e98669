import { compileErrors, validate } from "@readme/openapi-parser";
import { expect, test } from "vitest";
import { allEndpoints } from "./core/endpoints";
import { openApiDocument } from "./core/http/openapi";
import { features } from "./features";

const document = () => JSON.parse(JSON.stringify(openApiDocument(allEndpoints(features))));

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
  expect(new Set(ids).size).toBe(allEndpoints(features).length);
});
