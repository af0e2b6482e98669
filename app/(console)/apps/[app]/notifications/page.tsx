export { Notifications as default } from "@/components/notifications/notifications";
