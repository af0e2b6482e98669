import type { FeatureAlerts } from "@/lib/core/alerts/rule";

export const notificationAlerts: FeatureAlerts = {
  rules: [{ name: "Notifications broken", finding: "notification.broken", for: "1m", severity: "critical" }],
};
