import type { Benchmark } from "./benchmark";
import { prepareJavaSite } from "./support/bench-jvm";
import { runJmh } from "./support/jmh";

const MAX_ADDED_NS = 1_000;
const ROUNDS = 2;
const ITERATIONS = ["-wi", "3", "-i", "3", "-w", "1s", "-r", "500ms"];

/** What measuring adds to a borrow and to a statement, beside the bare pool. */
export const borrow: Benchmark = async ({ lifetime }) => {
  const timeOf = await runJmh(await prepareJavaSite(lifetime), "PoolUse", ROUNDS, ITERATIONS);
  const rows = ["HikariCP", "Tomcat", "DBCP", "Agroal"].map((library) => {
    const time = (method: string, watched: boolean): number =>
      Math.round(timeOf({ library, method, watched: String(watched) }));
    const added = (method: string): number => time(method, true) - time(method, false);
    return {
      library,
      bareBorrowNs: time("borrow", false),
      addedToBorrowNs: added("borrow"),
      bareStatementNs: time("borrowAndQuery", false) - time("borrow", false),
      addedToStatementNs: added("borrowAndQuery") - added("borrow"),
    };
  });
  const broken = rows
    .filter((row) => Math.max(row.addedToBorrowNs, row.addedToStatementNs) > MAX_ADDED_NS)
    .map(
      (row) =>
        `On ${row.library}, measuring adds ${row.addedToBorrowNs} ns to a borrow and ${row.addedToStatementNs} ns to a statement.`,
    );
  return { rows, conditions: { rounds: String(ROUNDS) }, broken };
};
