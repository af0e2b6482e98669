export { Access as default } from "@/components/access/access";
