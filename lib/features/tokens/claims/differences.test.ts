import { expect, test } from "vitest";
import { compareRules, describeChange } from "./differences";

const constant = (claim, value, more = {}) => ({ claim, from: "constant", value, ...more });
const [a, b, c] = ["a", "b", "c"].map((claim) => constant(claim, 1));
const changes = (before, after) => compareRules(before, after).map(describeChange);

test("each rule that is added, changed or removed is described, and no other", () => {
  const email = { claim: "b", from: "user", attribute: "email", clients: ["web"] };
  expect(changes([a, b, c], [constant("tier", "gold", { tokenTypes: ["id"] }), a, email])).toEqual([
    'Adds tier: "gold", in ID tokens.',
    "Changes b: from 1 to the user's email, and from every token to tokens for web.",
    "Removes c: 1, in every token.",
  ]);
});

test("a later rule wins, so a move is a change, of the one rule that moved", () => {
  expect(changes([a, b, c], [b, c, a])).toEqual(["Moves a: now after c."]);
});

test("of several rules for one claim, the one for the same tokens is the one that changed", () => {
  const tier = (value, client) => constant("tier", value, { clients: [client] });
  expect(changes([tier("gold", "web"), tier("iron", "app")], [tier("tin", "app")])).toEqual([
    'Changes tier: from "iron" to "tin".',
    'Removes tier: "gold", in tokens for web.',
  ]);
});

test("an empty condition is the same as none, and a number is not its text", () => {
  expect(changes([a], [{ ...a, grants: [], tokenTypes: ["access", "id"] }])).toEqual([]);
  expect(changes([a], [constant("a", "1")])).toEqual(['Changes a: from 1 to "1".']);
});
