package dev.beandeck.lab.payara;

import com.zaxxer.hikari.HikariDataSource;
import dev.beandeck.lab.Hooks;
import dev.beandeck.lab.Host;
import jakarta.annotation.Resource;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceUnit;
import jakarta.servlet.ServletException;
import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.transaction.Status;
import jakarta.transaction.UserTransaction;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import javax.sql.DataSource;

/** The lab in an application server: JTA units on the server's own pool. */
@WebServlet(urlPatterns = "/*", loadOnStartup = 1)
public class LabServlet extends HttpServlet implements Host {
  private static final long serialVersionUID = 1;

  @PersistenceUnit(unitName = "lab")
  EntityManagerFactory lab;

  @PersistenceUnit(unitName = "archive")
  EntityManagerFactory archive;

  @Resource(lookup = "jdbc/lab")
  DataSource pool;

  @Resource(lookup = "jdbc/outside")
  DataSource outside;

  @Resource(lookup = "java:app/jdbc/Invoices")
  DataSource invoices;

  @Resource UserTransaction transaction;

  private Hooks hooks;
  private HikariDataSource reports;

  @Override
  public void init() throws ServletException {
    try {
      hooks = new Hooks(this);
    } catch (SQLException | IOException failure) {
      throw new ServletException(failure);
    }
  }

  @Override
  protected void doPost(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    Hooks.Answer answer =
        hooks.answer(request.getPathInfo().substring(1), request.getInputStream().readAllBytes());
    response.setStatus(answer.status());
    response.getWriter().write(answer.body());
  }

  @Override
  public EntityManagerFactory unit(String name) {
    return Objects.requireNonNull(
        Map.of("lab", lab, "archive", archive).get(name), "There is no unit " + name);
  }

  @Override
  public void inTransaction(EntityManager manager, Runnable work) throws Exception {
    transaction.begin();
    try {
      manager.joinTransaction();
      work.run();
      transaction.commit();
    } finally {
      if (transaction.getStatus() != Status.STATUS_NO_TRANSACTION) {
        transaction.rollback();
      }
    }
  }

  @Override
  public Connection connect() throws SQLException {
    return outside.getConnection();
  }

  @Override
  public Callable<AutoCloseable> lender(String name) {
    if (name.equals("reports")) {
      return reportsPool()::getConnection;
    }
    if (name.equals("Invoices")) {
      return invoices::getConnection;
    }
    if (!name.equals("LabPool")) {
      throw new IllegalArgumentException("There is no pool " + name);
    }
    return pool::getConnection;
  }

  @Override
  public synchronized void destroy() {
    if (reports != null) {
      reports.close();
    }
  }

  /** A pool of the WAR's own, which the server knows nothing about. It starts at its first use. */
  private synchronized DataSource reportsPool() {
    if (reports == null) {
      reports = new HikariDataSource();
      reports.setPoolName("reports");
      reports.setJdbcUrl("jdbc:h2:mem:reports");
      reports.setDriverClassName("org.h2.Driver");
      reports.setMaximumPoolSize(2);
    }
    return reports;
  }
}
