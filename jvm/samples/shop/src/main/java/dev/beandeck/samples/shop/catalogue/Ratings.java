package dev.beandeck.samples.shop.catalogue;

import org.springframework.cache.annotation.Cacheable;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Service;

/** Its cache expires too soon on purpose: a rating hardly changes, and is kept for five seconds. */
@Service
class Ratings {

  record Rating(long reviews, double stars) {}

  private final JdbcClient database;

  Ratings(JdbcClient database) {
    this.database = database;
  }

  @Cacheable("ratings")
  public Rating of(long productId) {
    return database
        .sql(
            "select count(*) as reviews, coalesce(avg(stars), 0) as stars from review where product_id = ?")
        .param(productId)
        .query(Rating.class)
        .single();
  }
}
