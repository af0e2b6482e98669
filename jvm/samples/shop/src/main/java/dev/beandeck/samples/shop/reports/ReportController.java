package dev.beandeck.samples.shop.reports;

import jakarta.persistence.EntityManager;
import jakarta.persistence.PersistenceContext;
import java.util.Optional;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

@RestController
class ReportController {

  @PersistenceContext(unitName = "reports")
  private EntityManager entities;

  @GetMapping("/reports/{id}")
  ResponseEntity<DailyReport.View> report(@PathVariable long id) {
    return ResponseEntity.of(
        Optional.ofNullable(entities.find(DailyReport.class, id)).map(DailyReport::view));
  }
}
