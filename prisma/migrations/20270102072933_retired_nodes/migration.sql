-- DropForeignKey
ALTER TABLE "Sample" DROP CONSTRAINT "Sample_nodeId_fkey";

-- AlterTable
ALTER TABLE "Node" ADD COLUMN     "instance" TEXT,
ADD COLUMN     "instanceSince" TIMESTAMPTZ(3),
ADD COLUMN     "signedOffAt" TIMESTAMPTZ(3);

-- CreateTable
CREATE TABLE "RetiredNode" (
    "id" INTEGER NOT NULL,
    "app" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "joinedAt" TIMESTAMPTZ(3) NOT NULL,
    "answeredAt" TIMESTAMPTZ(3) NOT NULL,
    "retiredAt" TIMESTAMPTZ(3) NOT NULL,
    "nodesBefore" INTEGER NOT NULL,
    "version" INTEGER NOT NULL,
    "shippedAt" TIMESTAMPTZ(3),
    "archived" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "RetiredNode_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "EndedJvm" (
    "id" BIGSERIAL NOT NULL,
    "app" TEXT NOT NULL,
    "startedAt" TIMESTAMPTZ(3) NOT NULL,
    "endedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "EndedJvm_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Deployment" (
    "id" SERIAL NOT NULL,
    "app" TEXT NOT NULL,
    "startedAt" TIMESTAMPTZ(3) NOT NULL,
    "endedAt" TIMESTAMPTZ(3) NOT NULL,
    "replaced" INTEGER NOT NULL,

    CONSTRAINT "Deployment_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "RetiredNode_app_retiredAt_idx" ON "RetiredNode"("app", "retiredAt");

-- CreateIndex
CREATE INDEX "RetiredNode_app_name_idx" ON "RetiredNode"("app", "name");

-- CreateIndex
CREATE INDEX "RetiredNode_retiredAt_idx" ON "RetiredNode"("retiredAt");

-- CreateIndex
CREATE INDEX "RetiredNode_archived_idx" ON "RetiredNode"("archived");

-- CreateIndex
CREATE INDEX "EndedJvm_app_endedAt_idx" ON "EndedJvm"("app", "endedAt");

-- CreateIndex
CREATE INDEX "Deployment_app_endedAt_idx" ON "Deployment"("app", "endedAt");
