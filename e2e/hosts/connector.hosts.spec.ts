import { connectorSuite } from "../suites/connector";
import { test } from "../support/fixtures";
import { JAVA_SE_HOSTS } from "../support/hosts";

for (const host of JAVA_SE_HOSTS) test.describe(`the connector on ${host}`, () => void connectorSuite({ host }));
