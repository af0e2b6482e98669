-- AlterTable
ALTER TABLE "ChangeEvent" ADD COLUMN     "rowId" TEXT;
