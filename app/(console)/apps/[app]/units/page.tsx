export { UnitPage as default } from "@/components/units/unit-page";
