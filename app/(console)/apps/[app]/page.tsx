export { AppSummary as default } from "@/components/overview/app-summary";
