package dev.beandeck.connector.jdbc;

import java.sql.Connection;
import java.sql.SQLException;

/** Opens a connection, which the caller closes. */
public interface ConnectionSource {

  Connection open() throws SQLException;
}
