-- AlterTable
ALTER TABLE "NodeState" ADD COLUMN     "sharedFrames" BYTEA;

-- The frames are compressed already.
ALTER TABLE "NodeState" ALTER COLUMN "sharedFrames" SET STORAGE EXTERNAL;
