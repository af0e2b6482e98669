export { UserPage as default } from "@/components/tokens/user-page";
