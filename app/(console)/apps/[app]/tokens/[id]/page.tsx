export { TokenPage as default } from "@/components/tokens/token-page";
