-- AlterTable
ALTER TABLE "ApiToken" ADD COLUMN     "mayActThroughMcp" BOOLEAN NOT NULL DEFAULT false;
