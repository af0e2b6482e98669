-- CreateTable
CREATE TABLE "Declared" (
    "kind" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "app" TEXT,
    "digest" TEXT NOT NULL,

    CONSTRAINT "Declared_pkey" PRIMARY KEY ("kind","key")
);
