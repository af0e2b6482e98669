export { DesiredSettings as default } from "@/components/settings/desired-settings";
