export { PoolList as default } from "@/components/pools/pool-list";
