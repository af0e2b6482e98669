package dev.beandeck.lab.market;

/** An entity whose state a test can compare with a row of SQL. */
interface Viewable {
  Object view();
}
