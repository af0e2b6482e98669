export { NodeList as default } from "@/components/nodes/node-list";
