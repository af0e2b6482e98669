export { ClaimRules as default } from "@/components/claim-rules/claim-rules";
