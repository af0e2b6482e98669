import { defineFindingKinds } from "@/lib/core/alerts/rule-kinds";

// What an alert rule may name. A family can have kinds from several features, so they are listed together.

defineFindingKinds("node", ["unprotected"]);
defineFindingKinds("cache", [
  "stale",
  "too-small",
  "growing",
  "unused",
  "never-refreshed",
  "no-version",
  "nodes-disagree",
]);
defineFindingKinds("pool", ["saturated", "nodes-disagree"]);
defineFindingKinds("notification", ["broken", "degraded"]);
defineFindingKinds("unit", [
  "safe-tuner",
  "fine-logging",
  "weaving-off",
  "statement-caching-off",
  "batch-writing-off",
  "single-row-loads",
]);
defineFindingKinds("tokens", [
  "long-lived",
  "unrecorded",
  "missed",
  "ledger-in-memory",
  "failing",
  "rules-bypassed",
  "unreadable",
  "resource-server-behind",
]);
