-- CreateEnum
CREATE TYPE "Severity" AS ENUM ('critical', 'warning', 'advice');

-- AlterTable
ALTER TABLE "NodeState" ADD COLUMN     "comparedAt" TIMESTAMPTZ(3);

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

-- AddForeignKey
ALTER TABLE "NodeSetting" ADD CONSTRAINT "NodeSetting_nodeId_fkey" FOREIGN KEY ("nodeId") REFERENCES "Node"("id") ON DELETE CASCADE ON UPDATE CASCADE;
