export { CacheList as default } from "@/components/caches/cache-list";
