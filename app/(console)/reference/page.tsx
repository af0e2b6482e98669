export { ApiReference as default } from "@/components/reference/api-reference";
