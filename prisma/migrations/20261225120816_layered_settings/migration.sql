-- AlterTable
ALTER TABLE "Dismissal" ADD COLUMN     "finding" JSON;

-- AlterTable
ALTER TABLE "NodeSetting" ADD COLUMN     "dueAt" TIMESTAMPTZ(3),
ADD COLUMN     "overrides" JSON NOT NULL DEFAULT '[]',
ADD COLUMN     "pending" TEXT[] DEFAULT ARRAY[]::TEXT[];

-- Timers become timed overrides. PostgreSQL cannot look inside JSON that holds a NUL or half a surrogate pair.
CREATE FUNCTION pg_temp.readable(data JSON) RETURNS JSONB LANGUAGE sql AS
$$ SELECT regexp_replace(data::text, '\\u(0000|d[89a-f][0-9a-f]{2})', '\\ufffd', 'gi')::jsonb $$;

-- One row for each field that a timer is still to revert on a node. A step that is still open has no result yet.
CREATE TEMPORARY TABLE timed_field AS
SELECT node.id AS "nodeId", node.app, timer.kind, timer."actionId", timer."dueAt", timer."setAt", step.ticket,
  COALESCE(intent.data #>> '{setting,subject}', CASE timer.kind
    WHEN 'unit.configure' THEN
      format('{"category":%s,"unit":%s}', COALESCE(intent.data #> '{input,category}', 'null'), COALESCE(intent.data #> '{input,unit}', 'null'))
    WHEN 'mbean.write' THEN format('{"mbean":%s}', intent.data #> '{input,mbean}')
    ELSE '{}' END) AS subject,
  intent.data ? 'setting' AS "isPolled",
  earlier.key AS field,
  earlier.value AS before,
  COALESCE(intent.data #> '{setting,values}' -> earlier.key, result.data -> 'after' -> earlier.key,
    step.data #> '{target,change}' -> earlier.key, step.data #> '{target,wanted}',
    to_jsonb((step.data #>> '{target,basedOn}')::int + 1)) AS value
FROM "TimedRevert" timer
JOIN "Node" node ON node.app = timer.app AND node.name = ANY(timer.nodes)
CROSS JOIN LATERAL (
  SELECT pg_temp.readable(data) AS data FROM "AuditRow" WHERE "actionId" = timer."actionId" AND phase = 'intent') intent
LEFT JOIN LATERAL (
  SELECT pg_temp.readable(data) AS data FROM "AuditRow" entry
  WHERE entry."actionId" = timer."actionId" AND entry.node = node.name AND entry.outcome = 'applied' LIMIT 1) result ON TRUE
LEFT JOIN LATERAL (
  SELECT ticket, pg_temp.readable(step) AS data FROM "OpenStep"
  WHERE "nodeId" = node.id AND pg_temp.readable(step) ->> 'actionId' = timer."actionId"::text) step ON TRUE
CROSS JOIN LATERAL jsonb_each(COALESCE(result.data, step.data) -> 'before') earlier
WHERE CASE WHEN intent.data ? 'setting' THEN intent.data #> '{setting,values}' ? earlier.key
  ELSE timer.kind <> 'claim-rules.set' OR earlier.key = 'version' END;

-- An open step adds its override when it is settled.
UPDATE "OpenStep" SET step = jsonb_set(pg_temp.readable(step), '{setting}',
  open.setting || COALESCE(pg_temp.readable(step) -> 'setting', '{}'))::json
FROM (
  SELECT ticket, jsonb_build_object('nodeId', "nodeId", 'subject', subject, 'life', '', 'values', jsonb_object_agg(field, value),
    'by', '', 'at', round(extract(epoch FROM "setAt") * 1000), 'keep', false, 'until', round(extract(epoch FROM "dueAt") * 1000)) AS setting
  FROM timed_field WHERE ticket IS NOT NULL GROUP BY ticket, "nodeId", subject, "setAt", "dueAt") open
WHERE open.ticket = "OpenStep".ticket;

-- Timers that overlap on one field become the newest of them, on top of the value from before the oldest.
CREATE TEMPORARY TABLE trial AS
SELECT DISTINCT ON ("nodeId", kind, subject, field) "nodeId", kind, subject, field, "isPolled", "actionId", "dueAt", value,
  first_value(before) OVER (PARTITION BY "nodeId", kind, subject, field ORDER BY "setAt") AS before
FROM timed_field WHERE ticket IS NULL ORDER BY "nodeId", kind, subject, field, "setAt" DESC;

-- Settings such as a log level had no record. The run of the JVM that they were set in is not known.
INSERT INTO "NodeSetting" ("nodeId", kind, subject, life, own, held, "changedAt")
SELECT "nodeId", kind, subject, '', json_object_agg(field, before), json_object_agg(field, value), now()
FROM trial WHERE NOT "isPolled" GROUP BY "nodeId", kind, subject;

-- What the console had left on a node becomes an override wherever it differs from the layer under it.
WITH held_field AS (
  SELECT record."nodeId", record.kind, record.subject, held.key AS field, held.value, trial."actionId", trial."dueAt",
    COALESCE(pg_temp.readable(kept.values) -> held.key, pg_temp.readable(record.own) -> held.key) AS under,
    CASE WHEN trial."actionId" IS NULL OR pg_temp.readable(kept.values) -> held.key = held.value THEN held.value
      ELSE trial.before END AS lasting
  FROM "NodeSetting" record
  JOIN "Node" node ON node.id = record."nodeId"
  CROSS JOIN LATERAL jsonb_each(pg_temp.readable(record.held)) held
  LEFT JOIN "DesiredSetting" kept ON (kept.app, kept.kind, kept.subject) = (node.app, record.kind, record.subject)
  LEFT JOIN trial ON (trial."nodeId", trial.kind, trial.subject, trial.field, trial.value)
    = (record."nodeId", record.kind, record.subject, held.key, held.value)
), override AS (
  SELECT "nodeId", kind, subject, NULL::timestamptz AS "dueAt",
    jsonb_build_object('actionId', NULL, 'field', field, 'value', lasting) AS data
  FROM held_field WHERE lasting IS DISTINCT FROM under
  UNION ALL
  SELECT "nodeId", kind, subject, "dueAt",
    jsonb_build_object('actionId', "actionId", 'field', field, 'value', value, 'until', round(extract(epoch FROM "dueAt") * 1000))
  FROM held_field WHERE "actionId" IS NOT NULL
)
UPDATE "NodeSetting" record SET overrides = found.overrides, "dueAt" = found."dueAt"
FROM (
  SELECT "nodeId", kind, subject, json_agg(data ORDER BY "dueAt" NULLS FIRST) AS overrides, min("dueAt") AS "dueAt"
  FROM override GROUP BY "nodeId", kind, subject) found
WHERE (found."nodeId", found.kind, found.subject) = (record."nodeId", record.kind, record.subject);

DROP TABLE timed_field, trial;
DROP FUNCTION pg_temp.readable;

-- DropTable
DROP TABLE "TimedRevert";

-- CreateTable
CREATE TABLE "FormerAppName" (
    "id" SERIAL NOT NULL,
    "name" TEXT NOT NULL,
    "app" TEXT NOT NULL,
    "lastAuditRow" BIGINT NOT NULL,

    CONSTRAINT "FormerAppName_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "NodeSetting_dueAt_idx" ON "NodeSetting"("dueAt");
