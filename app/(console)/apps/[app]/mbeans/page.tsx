export { MBeanBrowser as default } from "@/components/mbeans/mbean-browser";
