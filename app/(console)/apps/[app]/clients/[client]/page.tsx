export { ClientPage as default } from "@/components/tokens/client-page";
