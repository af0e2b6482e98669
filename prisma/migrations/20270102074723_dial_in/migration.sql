-- AlterTable
ALTER TABLE "NodeState" ADD COLUMN     "replicaId" TEXT;
