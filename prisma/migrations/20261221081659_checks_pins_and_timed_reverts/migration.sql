-- CreateTable
CREATE TABLE "TimedRevert" (
    "actionId" UUID NOT NULL,
    "app" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "nodes" TEXT[],
    "dueAt" TIMESTAMPTZ(3) NOT NULL,
    "setAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "TimedRevert_pkey" PRIMARY KEY ("actionId")
);

-- CreateTable
CREATE TABLE "CheckSchedule" (
    "app" TEXT NOT NULL,
    "unit" TEXT NOT NULL,
    "entity" TEXT NOT NULL,
    "everySeconds" INTEGER NOT NULL,
    "sample" INTEGER,
    "dueAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "CheckSchedule_pkey" PRIMARY KEY ("app","unit","entity")
);

-- CreateTable
CREATE TABLE "PinnedAttribute" (
    "id" SERIAL NOT NULL,
    "app" TEXT NOT NULL,
    "mbean" TEXT NOT NULL,
    "attribute" TEXT NOT NULL,
    "path" TEXT[],
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "PinnedAttribute_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE UNIQUE INDEX "PinnedAttribute_app_mbean_attribute_path_key" ON "PinnedAttribute"("app", "mbean", "attribute", "path");
