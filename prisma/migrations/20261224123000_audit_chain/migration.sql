-- CreateTable
CREATE TABLE "PasswordAttempts" (
    "account" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "until" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "PasswordAttempts_pkey" PRIMARY KEY ("account")
);

-- CreateTable
CREATE TABLE "AuditLink" (
    "position" BIGINT NOT NULL,
    "rowId" BIGINT NOT NULL,
    "hash" BYTEA NOT NULL,

    CONSTRAINT "AuditLink_pkey" PRIMARY KEY ("position")
);

-- AlterTable
ALTER TABLE "Replica" ADD COLUMN "place" TEXT;

-- What the Prisma schema cannot say.

-- A restore drops the tables and leaves the functions, which is why those replace any that exist.
CREATE OR REPLACE FUNCTION beandeck_link_audit_row(entry_id bigint) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  head record;
BEGIN
  PERFORM pg_advisory_xact_lock(1650811236);
  SELECT position, hash INTO head FROM "AuditLink" ORDER BY position DESC LIMIT 1;
  INSERT INTO "AuditLink" (position, "rowId", hash)
  SELECT coalesce(head.position, 0) + 1, id, sha256(coalesce(head.hash, '') || convert_to(json_build_array(
    id, "actionId", phase, (extract(epoch FROM at) * 1000)::bigint, app, kind, data::text, actor, words, node, outcome
  )::text, 'UTF8'))
  FROM "AuditRow" WHERE id = entry_id;
END $$;

CREATE OR REPLACE FUNCTION beandeck_link_new_audit_row() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM beandeck_link_audit_row(NEW.id);
  RETURN NULL;
END $$;

CREATE OR REPLACE FUNCTION beandeck_refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION 'The audit log is append-only';
END $$;

-- At the commit, so that the chain's lock is the last that a transaction takes and cannot be part of a deadlock.
CREATE CONSTRAINT TRIGGER link AFTER INSERT ON "AuditRow" DEFERRABLE INITIALLY DEFERRED
  FOR EACH ROW EXECUTE FUNCTION beandeck_link_new_audit_row();

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON "AuditRow" EXECUTE FUNCTION beandeck_refuse_change();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON "AuditLink" EXECUTE FUNCTION beandeck_refuse_change();

DO $$
DECLARE
  entry_id bigint;
BEGIN
  FOR entry_id IN SELECT id FROM "AuditRow" ORDER BY id LOOP
    PERFORM beandeck_link_audit_row(entry_id);
  END LOOP;
END $$;
