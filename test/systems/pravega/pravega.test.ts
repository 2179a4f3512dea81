import { describe, vi } from "vitest";
import { crashSuite } from "./suites/crash.js";
import { docsSuite } from "./suites/docs.js";
import { flinkSuite } from "./suites/flink.js";
import { groupsSuite } from "./suites/groups.js";
import { securitySuite } from "./suites/security.js";
import { sinkSuite } from "./suites/sink.js";
import { sourceSuite } from "./suites/source.js";
import { useSharedServer } from "./support/fixtures.js";

useSharedServer();
// Enough to keep two cores busy while some tests wait.
vi.setConfig({ maxConcurrency: 3 });

// One file, so that they share a server and run side by side. The longest come first.
describe.concurrent("Pravega", () => {
  crashSuite();
  docsSuite();
  flinkSuite();
  securitySuite();
  sinkSuite();
  sourceSuite();
  groupsSuite();
});
