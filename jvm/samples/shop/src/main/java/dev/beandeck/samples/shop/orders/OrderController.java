package dev.beandeck.samples.shop.orders;

import dev.beandeck.samples.shop.catalogue.Product;
import jakarta.persistence.EntityManager;
import jakarta.persistence.PersistenceContext;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

@RestController
class OrderController {

  private static final int LATEST = 10;

  record NewOrder(long customerId, long productId, int quantity) {}

  @PersistenceContext(unitName = "shop")
  private EntityManager entities;

  @GetMapping("/customers/{id}")
  ResponseEntity<Customer.View> customer(@PathVariable long id) {
    return ResponseEntity.of(
        Optional.ofNullable(entities.find(Customer.class, id)).map(Customer::view));
  }

  @GetMapping("/orders")
  @Transactional(readOnly = true)
  List<Order.View> latest() {
    return entities
        .createQuery("select o from Order o order by o.id desc", Order.class)
        .setMaxResults(LATEST)
        .getResultList()
        .stream()
        .map(Order::view)
        .toList();
  }

  @PostMapping("/orders")
  @ResponseStatus(HttpStatus.CREATED)
  @Transactional
  Order.View place(@RequestBody NewOrder request) {
    if (request.quantity() < 1) {
      throw new ResponseStatusException(HttpStatus.BAD_REQUEST, "The quantity must be at least 1.");
    }
    var order =
        new Order(
            existing(Customer.class, request.customerId()),
            existing(Product.class, request.productId()),
            request.quantity(),
            Instant.now());
    entities.persist(order);
    entities.flush();
    return order.view();
  }

  private <T> T existing(Class<T> type, long id) {
    T entity = entities.find(type, id);
    if (entity == null) {
      throw new ResponseStatusException(
          HttpStatus.BAD_REQUEST, "There is no %s %d.".formatted(type.getSimpleName(), id));
    }
    return entity;
  }
}
