-- CreateEnum
CREATE TYPE "Origin" AS ENUM ('admin', 'config', 'registered', 'attached', 'discovered');

-- AlterTable
ALTER TABLE "Node" ADD COLUMN     "announcedAt" TIMESTAMPTZ(3),
ADD COLUMN     "ca" TEXT,
ADD COLUMN     "clientCert" TEXT,
ADD COLUMN     "discoveryId" INTEGER,
ADD COLUMN     "origin" "Origin" NOT NULL DEFAULT 'admin',
ADD COLUMN     "sealedClientKey" TEXT,
ADD COLUMN     "sealedToken" TEXT,
ADD COLUMN     "serverName" TEXT;

-- AlterTable
ALTER TABLE "NodeState" ADD COLUMN     "missedPolls" INTEGER NOT NULL DEFAULT 0;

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

-- CreateIndex
CREATE UNIQUE INDEX "Discovery_name_key" ON "Discovery"("name");

-- CreateIndex
CREATE INDEX "Node_discoveryId_idx" ON "Node"("discoveryId");

-- AddForeignKey
ALTER TABLE "Node" ADD CONSTRAINT "Node_discoveryId_fkey" FOREIGN KEY ("discoveryId") REFERENCES "Discovery"("id") ON DELETE CASCADE ON UPDATE CASCADE;
