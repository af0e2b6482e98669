-- CreateTable
CREATE TABLE "VacantApp" (
    "app" TEXT NOT NULL,
    "since" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "VacantApp_pkey" PRIMARY KEY ("app")
);
