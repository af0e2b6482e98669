-- CreateSchema
CREATE SCHEMA IF NOT EXISTS "public";

-- CreateEnum
CREATE TYPE "Role" AS ENUM ('viewer', 'operator', 'admin');

-- CreateEnum
CREATE TYPE "TokenRole" AS ENUM ('viewer', 'operator', 'admin', 'registrar');

-- CreateEnum
CREATE TYPE "Origin" AS ENUM ('admin', 'config', 'registered', 'attached', 'discovered');

-- CreateEnum
CREATE TYPE "AuditPhase" AS ENUM ('intent', 'outcome', 'settlement');

-- CreateEnum
CREATE TYPE "AlertState" AS ENUM ('pending', 'firing', 'resolved');

-- CreateEnum
CREATE TYPE "DeliveryState" AS ENUM ('waiting', 'sent', 'failed');

-- CreateEnum
CREATE TYPE "Severity" AS ENUM ('critical', 'warning', 'advice');

-- CreateTable
CREATE TABLE "User" (
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "email" TEXT NOT NULL,
    "emailVerified" BOOLEAN NOT NULL DEFAULT false,
    "image" TEXT,
    "role" "Role" NOT NULL DEFAULT 'viewer',
    "apps" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "sso" BOOLEAN NOT NULL DEFAULT false,
    "groups" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updatedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "User_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Session" (
    "id" TEXT NOT NULL,
    "token" TEXT NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,
    "ipAddress" TEXT,
    "userAgent" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updatedAt" TIMESTAMPTZ(3) NOT NULL,
    "userId" TEXT NOT NULL,

    CONSTRAINT "Session_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Account" (
    "id" TEXT NOT NULL,
    "accountId" TEXT NOT NULL,
    "providerId" TEXT NOT NULL,
    "password" TEXT,
    "accessToken" TEXT,
    "refreshToken" TEXT,
    "idToken" TEXT,
    "accessTokenExpiresAt" TIMESTAMPTZ(3),
    "refreshTokenExpiresAt" TIMESTAMPTZ(3),
    "scope" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updatedAt" TIMESTAMPTZ(3) NOT NULL,
    "userId" TEXT NOT NULL,

    CONSTRAINT "Account_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Verification" (
    "id" TEXT NOT NULL,
    "identifier" TEXT NOT NULL,
    "value" TEXT NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updatedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Verification_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "ApiToken" (
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "role" "TokenRole" NOT NULL,
    "apps" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "expiresAt" TIMESTAMPTZ(3),
    "ownerId" TEXT NOT NULL,

    CONSTRAINT "ApiToken_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Node" (
    "id" SERIAL NOT NULL,
    "app" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "url" TEXT NOT NULL,
    "user" TEXT,
    "sealedPassword" TEXT,
    "sealedToken" TEXT,
    "ca" TEXT,
    "serverName" TEXT,
    "clientCert" TEXT,
    "sealedClientKey" TEXT,
    "origin" "Origin" NOT NULL DEFAULT 'admin',
    "announcedAt" TIMESTAMPTZ(3),
    "discoveryId" INTEGER,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Node_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Discovery" (
    "id" SERIAL NOT NULL,
    "name" TEXT NOT NULL,
    "app" TEXT NOT NULL,
    "url" TEXT NOT NULL,
    "dnsServer" TEXT,
    "user" TEXT,
    "sealedPassword" TEXT,
    "sealedToken" TEXT,
    "ca" TEXT,
    "serverName" TEXT,
    "clientCert" TEXT,
    "sealedClientKey" TEXT,
    "origin" "Origin" NOT NULL DEFAULT 'admin',
    "revision" INTEGER NOT NULL DEFAULT 0,
    "dueAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "resolvedAt" TIMESTAMPTZ(3),
    "problem" TEXT,

    CONSTRAINT "Discovery_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "NodeState" (
    "nodeId" INTEGER NOT NULL,
    "dueAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "lease" TEXT,
    "leaseUntil" TIMESTAMPTZ(3),
    "polledAt" TIMESTAMPTZ(3),
    "answeredAt" TIMESTAMPTZ(3),
    "comparedAt" TIMESTAMPTZ(3),
    "problem" TEXT,
    "missedPolls" INTEGER NOT NULL DEFAULT 0,
    "readings" BYTEA,
    "version" INTEGER NOT NULL DEFAULT 0,
    "shippedAt" TIMESTAMPTZ(3),

    CONSTRAINT "NodeState_pkey" PRIMARY KEY ("nodeId")
);

-- CreateTable
CREATE TABLE "Replica" (
    "id" TEXT NOT NULL,
    "seenAt" TIMESTAMPTZ(3) NOT NULL,
    "pollMs" INTEGER NOT NULL,
    "keyCheck" TEXT NOT NULL,

    CONSTRAINT "Replica_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "SeriesLayout" (
    "id" SERIAL NOT NULL,
    "hash" TEXT NOT NULL,
    "keys" TEXT[],

    CONSTRAINT "SeriesLayout_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Sample" (
    "nodeId" INTEGER NOT NULL,
    "seconds" INTEGER NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "layoutId" INTEGER NOT NULL,
    "polls" INTEGER NOT NULL,
    "cells" BYTEA NOT NULL,

    CONSTRAINT "Sample_pkey" PRIMARY KEY ("nodeId","seconds","at")
);

-- CreateTable
CREATE TABLE "ChangeEvent" (
    "id" BIGSERIAL NOT NULL,
    "nodeId" INTEGER NOT NULL,
    "unit" TEXT NOT NULL,
    "epoch" TEXT NOT NULL,
    "sequence" BIGINT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "table" TEXT NOT NULL,
    "operation" TEXT NOT NULL,
    "entity" TEXT,
    "entityId" TEXT,
    "rowId" TEXT,
    "dropped" INTEGER NOT NULL DEFAULT 0,

    CONSTRAINT "ChangeEvent_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "AuditRow" (
    "id" BIGSERIAL NOT NULL,
    "actionId" UUID NOT NULL,
    "phase" "AuditPhase" NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "app" TEXT,
    "kind" TEXT NOT NULL,
    "data" JSON NOT NULL,
    "actor" TEXT,
    "words" TEXT,
    "node" TEXT,
    "outcome" TEXT,

    CONSTRAINT "AuditRow_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "OpenStep" (
    "ticket" UUID NOT NULL,
    "nodeId" INTEGER NOT NULL,
    "settleAt" TIMESTAMPTZ(3) NOT NULL,
    "step" JSON NOT NULL,

    CONSTRAINT "OpenStep_pkey" PRIMARY KEY ("ticket")
);

-- CreateTable
CREATE TABLE "IdempotencyKey" (
    "id" TEXT NOT NULL,
    "request" TEXT NOT NULL,
    "actionId" UUID NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "IdempotencyKey_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "TimedRevert" (
    "actionId" UUID NOT NULL,
    "app" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "nodes" TEXT[],
    "dueAt" TIMESTAMPTZ(3) NOT NULL,
    "setAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "TimedRevert_pkey" PRIMARY KEY ("actionId")
);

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

-- CreateTable
CREATE TABLE "CheckSchedule" (
    "app" TEXT NOT NULL,
    "unit" TEXT NOT NULL,
    "entity" TEXT NOT NULL,
    "everySeconds" INTEGER NOT NULL,
    "sample" INTEGER,
    "dueAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "CheckSchedule_pkey" PRIMARY KEY ("app","unit","entity")
);

-- CreateTable
CREATE TABLE "PinnedAttribute" (
    "id" SERIAL NOT NULL,
    "app" TEXT NOT NULL,
    "mbean" TEXT NOT NULL,
    "attribute" TEXT NOT NULL,
    "path" TEXT[],
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "PinnedAttribute_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Dismissal" (
    "app" TEXT NOT NULL,
    "findingId" TEXT NOT NULL,
    "title" TEXT NOT NULL,
    "severity" "Severity" NOT NULL,
    "reason" TEXT NOT NULL,
    "by" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Dismissal_pkey" PRIMARY KEY ("app","findingId")
);

-- CreateTable
CREATE TABLE "Declared" (
    "kind" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "app" TEXT,
    "digest" TEXT NOT NULL,

    CONSTRAINT "Declared_pkey" PRIMARY KEY ("kind","key")
);

-- CreateTable
CREATE TABLE "DesiredSetting" (
    "app" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "values" JSON NOT NULL,
    "defaults" JSON NOT NULL,
    "newDefaults" JSON NOT NULL DEFAULT '{}',
    "revision" UUID NOT NULL,
    "by" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "DesiredSetting_pkey" PRIMARY KEY ("app","kind","subject")
);

-- CreateTable
CREATE TABLE "NodeSetting" (
    "nodeId" INTEGER NOT NULL,
    "kind" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "life" TEXT NOT NULL,
    "own" JSON NOT NULL,
    "held" JSON NOT NULL,
    "refusals" INTEGER NOT NULL DEFAULT 0,
    "reason" TEXT,
    "changedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "NodeSetting_pkey" PRIMARY KEY ("nodeId","kind","subject")
);

-- CreateTable
CREATE TABLE "AppPolicy" (
    "app" TEXT NOT NULL,
    "restoreDrift" BOOLEAN NOT NULL DEFAULT false,
    "unattendedTypeChanges" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "AppPolicy_pkey" PRIMARY KEY ("app")
);

-- CreateIndex
CREATE UNIQUE INDEX "User_email_key" ON "User"("email");

-- CreateIndex
CREATE UNIQUE INDEX "Session_token_key" ON "Session"("token");

-- CreateIndex
CREATE INDEX "Session_userId_idx" ON "Session"("userId");

-- CreateIndex
CREATE INDEX "Account_userId_idx" ON "Account"("userId");

-- CreateIndex
CREATE UNIQUE INDEX "Account_providerId_accountId_key" ON "Account"("providerId", "accountId");

-- CreateIndex
CREATE INDEX "Verification_identifier_idx" ON "Verification"("identifier");

-- CreateIndex
CREATE UNIQUE INDEX "ApiToken_hash_key" ON "ApiToken"("hash");

-- CreateIndex
CREATE INDEX "ApiToken_ownerId_idx" ON "ApiToken"("ownerId");

-- CreateIndex
CREATE UNIQUE INDEX "Node_url_key" ON "Node"("url");

-- CreateIndex
CREATE INDEX "Node_discoveryId_idx" ON "Node"("discoveryId");

-- CreateIndex
CREATE UNIQUE INDEX "Node_app_name_key" ON "Node"("app", "name");

-- CreateIndex
CREATE UNIQUE INDEX "Discovery_name_key" ON "Discovery"("name");

-- CreateIndex
CREATE UNIQUE INDEX "SeriesLayout_hash_key" ON "SeriesLayout"("hash");

-- CreateIndex
CREATE INDEX "Sample_seconds_at_idx" ON "Sample"("seconds", "at");

-- CreateIndex
CREATE INDEX "ChangeEvent_nodeId_id_idx" ON "ChangeEvent"("nodeId", "id");

-- CreateIndex
CREATE UNIQUE INDEX "ChangeEvent_nodeId_unit_epoch_sequence_key" ON "ChangeEvent"("nodeId", "unit", "epoch", "sequence");

-- CreateIndex
CREATE INDEX "AuditRow_actionId_idx" ON "AuditRow"("actionId");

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

-- CreateIndex
CREATE INDEX "AuditRow_phase_id_idx" ON "AuditRow"("phase", "id");

-- CreateIndex
CREATE INDEX "AuditRow_app_phase_at_idx" ON "AuditRow"("app", "phase", "at");

-- CreateIndex
CREATE INDEX "IdempotencyKey_at_idx" ON "IdempotencyKey"("at");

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
CREATE UNIQUE INDEX "PinnedAttribute_app_mbean_attribute_path_key" ON "PinnedAttribute"("app", "mbean", "attribute", "path");

-- AddForeignKey
ALTER TABLE "Session" ADD CONSTRAINT "Session_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Account" ADD CONSTRAINT "Account_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ApiToken" ADD CONSTRAINT "ApiToken_ownerId_fkey" FOREIGN KEY ("ownerId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Node" ADD CONSTRAINT "Node_discoveryId_fkey" FOREIGN KEY ("discoveryId") REFERENCES "Discovery"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "NodeState" ADD CONSTRAINT "NodeState_nodeId_fkey" FOREIGN KEY ("nodeId") REFERENCES "Node"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Sample" ADD CONSTRAINT "Sample_nodeId_fkey" FOREIGN KEY ("nodeId") REFERENCES "Node"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ChangeEvent" ADD CONSTRAINT "ChangeEvent_nodeId_fkey" FOREIGN KEY ("nodeId") REFERENCES "Node"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "AlertDelivery" ADD CONSTRAINT "AlertDelivery_alertId_fkey" FOREIGN KEY ("alertId") REFERENCES "Alert"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "AlertDelivery" ADD CONSTRAINT "AlertDelivery_channelName_fkey" FOREIGN KEY ("channelName") REFERENCES "AlertChannel"("name") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "NodeSetting" ADD CONSTRAINT "NodeSetting_nodeId_fkey" FOREIGN KEY ("nodeId") REFERENCES "Node"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- What the Prisma schema cannot say.

-- A chart takes four bytes from each row, which it could not do from a compressed one.
ALTER TABLE "Sample" ALTER COLUMN "cells" SET STORAGE EXTERNAL, SET (toast_tuple_target = 8160);

-- Readings come compressed. Each row is rewritten twice a poll, and room in its page spares the index that.
ALTER TABLE "NodeState" ALTER COLUMN "readings" SET STORAGE EXTERNAL, SET (fillfactor = 50);
