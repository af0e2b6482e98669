package dev.beandeck.samples.shop.catalogue;

import jakarta.persistence.EntityManager;
import jakarta.persistence.PersistenceContext;
import java.util.Optional;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

@RestController
class CatalogueController {

  @PersistenceContext(unitName = "shop")
  private EntityManager entities;

  private final Ratings ratings;

  CatalogueController(Ratings ratings) {
    this.ratings = ratings;
  }

  @GetMapping("/products/{id}/rating")
  Ratings.Rating rating(@PathVariable long id) {
    return ratings.of(id);
  }

  @GetMapping("/products/{id}")
  ResponseEntity<Product.View> product(@PathVariable long id) {
    return ResponseEntity.of(find(Product.class, id).map(Product::view));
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

  private boolean isOfListedProduct(Review review) {
    return !entities
        .createNamedQuery(Product.IS_LISTED)
        .setParameter(1, review.productId)
        .getResultList()
        .isEmpty();
  }

  private <T> Optional<T> find(Class<T> type, long id) {
    return Optional.ofNullable(entities.find(type, id));
  }
}
