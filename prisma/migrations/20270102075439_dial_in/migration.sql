-- AlterTable
ALTER TABLE "NodeState" ADD COLUMN     "replicaId" TEXT;

-- AlterTable
ALTER TABLE "AlertRound" ADD COLUMN     "summary" TEXT;
