package dev.beandeck.lab;

import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.Callable;

/** What differs between Java SE and an application server. */
public interface Host {
  EntityManagerFactory unit(String name);

  void inTransaction(EntityManager manager, Runnable work) throws Exception;

  /** A connection that EclipseLink knows nothing of. */
  Connection connect() throws SQLException;

  /** Takes a connection from a pool, waiting if it must. Closing the answer gives it back. */
  Callable<AutoCloseable> lender(String pool);
}
