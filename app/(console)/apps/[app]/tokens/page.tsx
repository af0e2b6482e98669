export { TokenList as default } from "@/components/tokens/token-list";
