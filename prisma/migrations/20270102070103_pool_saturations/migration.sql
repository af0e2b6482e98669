-- CreateTable
CREATE TABLE "PoolSaturation" (
    "id" BIGSERIAL NOT NULL,
    "app" TEXT NOT NULL,
    "node" TEXT NOT NULL,
    "pool" TEXT NOT NULL,
    "epoch" TEXT NOT NULL,
    "sequence" BIGINT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "max" INTEGER NOT NULL,
    "active" INTEGER NOT NULL,
    "waiting" INTEGER NOT NULL,
    "holders" JSONB NOT NULL,

    CONSTRAINT "PoolSaturation_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "PoolSaturation_app_pool_at_idx" ON "PoolSaturation"("app", "pool", "at");

-- CreateIndex
CREATE UNIQUE INDEX "PoolSaturation_epoch_sequence_key" ON "PoolSaturation"("epoch", "sequence");
