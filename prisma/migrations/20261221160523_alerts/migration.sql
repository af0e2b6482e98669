-- CreateEnum
CREATE TYPE "AlertState" AS ENUM ('pending', 'firing', 'resolved');

-- CreateEnum
CREATE TYPE "DeliveryState" AS ENUM ('waiting', 'sent', 'failed');

-- AlterTable
ALTER TABLE "AuditRow" ADD COLUMN     "actor" TEXT,
ADD COLUMN     "node" TEXT,
ADD COLUMN     "outcome" TEXT,
ADD COLUMN     "words" TEXT;

-- CreateTable
CREATE TABLE "AlertRule" (
    "name" TEXT NOT NULL,
    "app" TEXT,
    "metric" TEXT,
    "above" DOUBLE PRECISION,
    "below" DOUBLE PRECISION,
    "finding" TEXT,
    "labels" JSON NOT NULL,
    "forMs" INTEGER NOT NULL,
    "resolveAfterMs" INTEGER NOT NULL,
    "severity" "Severity" NOT NULL,
    "channels" TEXT[],
    "enabled" BOOLEAN NOT NULL,

    CONSTRAINT "AlertRule_pkey" PRIMARY KEY ("name")
);

-- CreateTable
CREATE TABLE "InstalledDefault" (
    "name" TEXT NOT NULL,

    CONSTRAINT "InstalledDefault_pkey" PRIMARY KEY ("name")
);

-- CreateTable
CREATE TABLE "AlertChannel" (
    "name" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "settings" JSON NOT NULL,
    "sealed" TEXT NOT NULL,

    CONSTRAINT "AlertChannel_pkey" PRIMARY KEY ("name")
);

-- CreateTable
CREATE TABLE "Silence" (
    "id" TEXT NOT NULL,
    "rule" TEXT,
    "app" TEXT,
    "labels" JSON NOT NULL,
    "reason" TEXT NOT NULL,
    "by" TEXT NOT NULL,
    "until" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Silence_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "AlertRound" (
    "app" TEXT NOT NULL,
    "claimedAt" TIMESTAMPTZ(3) NOT NULL,
    "storedAt" TIMESTAMPTZ(3),

    CONSTRAINT "AlertRound_pkey" PRIMARY KEY ("app")
);

-- CreateTable
CREATE TABLE "Alert" (
    "id" BIGSERIAL NOT NULL,
    "key" TEXT NOT NULL,
    "rule" TEXT NOT NULL,
    "app" TEXT NOT NULL,
    "source" TEXT NOT NULL,
    "labels" JSON NOT NULL,
    "severity" "Severity" NOT NULL,
    "title" TEXT NOT NULL,
    "detail" TEXT NOT NULL,
    "witnesses" JSON NOT NULL,
    "state" "AlertState" NOT NULL,
    "seen" TEXT NOT NULL,
    "seenAt" TIMESTAMPTZ(3) NOT NULL,
    "missingSince" TIMESTAMPTZ(3),
    "heldMs" INTEGER NOT NULL,
    "since" TIMESTAMPTZ(3) NOT NULL,
    "firedAt" TIMESTAMPTZ(3),
    "resolvedAt" TIMESTAMPTZ(3),
    "ending" TEXT,

    CONSTRAINT "Alert_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "AlertDelivery" (
    "id" BIGSERIAL NOT NULL,
    "alertId" BIGINT NOT NULL,
    "channelName" TEXT NOT NULL,
    "event" "AlertState" NOT NULL,
    "key" TEXT NOT NULL,
    "message" JSON NOT NULL,
    "state" "DeliveryState" NOT NULL DEFAULT 'waiting',
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "problem" TEXT,
    "queuedAt" TIMESTAMPTZ(3) NOT NULL,
    "dueAt" TIMESTAMPTZ(3) NOT NULL,
    "leaseUntil" TIMESTAMPTZ(3),
    "triedAt" TIMESTAMPTZ(3),

    CONSTRAINT "AlertDelivery_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "Alert_state_app_idx" ON "Alert"("state", "app");

-- CreateIndex
CREATE INDEX "Alert_resolvedAt_idx" ON "Alert"("resolvedAt");

-- CreateIndex
CREATE INDEX "AlertDelivery_state_channelName_key_idx" ON "AlertDelivery"("state", "channelName", "key");

-- CreateIndex
CREATE INDEX "AlertDelivery_channelName_triedAt_idx" ON "AlertDelivery"("channelName", "triedAt");

-- CreateIndex
CREATE UNIQUE INDEX "AlertDelivery_alertId_channelName_event_key" ON "AlertDelivery"("alertId", "channelName", "event");

-- CreateIndex
CREATE INDEX "AuditRow_app_phase_id_idx" ON "AuditRow"("app", "phase", "id");

-- CreateIndex
CREATE INDEX "AuditRow_kind_phase_id_idx" ON "AuditRow"("kind", "phase", "id");

-- CreateIndex
CREATE INDEX "AuditRow_actor_id_idx" ON "AuditRow"("actor", "id");

-- CreateIndex
CREATE INDEX "AuditRow_outcome_idx" ON "AuditRow"("outcome");

-- CreateIndex
CREATE INDEX "AuditRow_phase_at_idx" ON "AuditRow"("phase", "at");

-- AddForeignKey
ALTER TABLE "AlertDelivery" ADD CONSTRAINT "AlertDelivery_alertId_fkey" FOREIGN KEY ("alertId") REFERENCES "Alert"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "AlertDelivery" ADD CONSTRAINT "AlertDelivery_channelName_fkey" FOREIGN KEY ("channelName") REFERENCES "AlertChannel"("name") ON DELETE CASCADE ON UPDATE CASCADE;
