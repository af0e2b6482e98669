-- AlterTable
ALTER TABLE "Node" ADD COLUMN     "originHeader" TEXT;

-- AlterTable
ALTER TABLE "Discovery" ADD COLUMN     "originHeader" TEXT;
