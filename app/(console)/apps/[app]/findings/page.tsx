export { FindingList as default } from "@/components/findings/finding-list";
