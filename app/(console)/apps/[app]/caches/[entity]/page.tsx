export { CacheDetail as default } from "@/components/caches/cache-detail";
