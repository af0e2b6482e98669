-- AlterTable
ALTER TABLE "Node" ADD COLUMN     "readOnly" BOOLEAN NOT NULL DEFAULT false;
