export { ClientList as default } from "@/components/tokens/client-list";
