package dev.beandeck.connector.oauth;

import org.springframework.core.Ordered;
import org.springframework.web.filter.CompositeFilter;

/** The connector's servlet filters: after Spring Session's, and just before Spring Security's. */
final class ConnectorFilters extends CompositeFilter implements Ordered {
  @Override
  public int getOrder() {
    return -101;
  }
}
