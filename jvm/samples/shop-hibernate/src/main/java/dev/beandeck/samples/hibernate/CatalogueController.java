package dev.beandeck.samples.hibernate;

import jakarta.persistence.CacheRetrieveMode;
import jakarta.persistence.EntityManager;
import jakarta.persistence.PersistenceContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.hibernate.jpa.HibernateHints;
import org.springframework.http.ResponseEntity;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

@RestController
class CatalogueController {
  @PersistenceContext private EntityManager entities;

  @GetMapping("/health")
  Map<String, String> health() {
    return Map.of("status", "up");
  }

  @GetMapping("/products/{id}")
  ResponseEntity<Product.View> product(@PathVariable long id) {
    return ResponseEntity.of(find(Product.class, id).map(Product::view));
  }

  @GetMapping("/products/{id}/reviews")
  @Transactional(readOnly = true)
  ResponseEntity<List<Review.View>> reviewsOf(@PathVariable long id) {
    return ResponseEntity.of(
        find(Product.class, id)
            .map(product -> product.reviews.stream().map(Review::view).toList()));
  }

  /** An N+1 on purpose: it loads each product's reviews by a query of their own. */
  @GetMapping("/review-counts")
  @Transactional(readOnly = true)
  List<Integer> reviewCounts() {
    entities.setProperty("jakarta.persistence.cache.retrieveMode", CacheRetrieveMode.BYPASS);
    List<Integer> counts = new ArrayList<>();
    for (Product product :
        entities.createQuery("from Product order by id limit 30", Product.class).getResultList()) {
      counts.add(product.reviews.size());
    }
    return counts;
  }

  @GetMapping("/customers/{id}")
  ResponseEntity<Customer.View> customer(@PathVariable long id) {
    return ResponseEntity.of(find(Customer.class, id).map(Customer::view));
  }

  @GetMapping("/coupons/{id}")
  ResponseEntity<Coupon.View> coupon(@PathVariable long id) {
    return ResponseEntity.of(find(Coupon.class, id).map(Coupon::view));
  }

  @GetMapping("/reviews/{id}")
  ResponseEntity<Review.View> review(@PathVariable long id) {
    return ResponseEntity.of(
        find(Review.class, id).filter(this::isOfListedProduct).map(Review::view));
  }

  /** Asked for every review, and so answered from the query cache. */
  private boolean isOfListedProduct(Review review) {
    return !entities
        .createQuery("select id from Product where id = :id", Long.class)
        .setParameter("id", review.productId)
        .setHint(HibernateHints.HINT_CACHEABLE, true)
        .getResultList()
        .isEmpty();
  }

  private <T> Optional<T> find(Class<T> type, long id) {
    return Optional.ofNullable(entities.find(type, id));
  }
}
