export type { BytesPerSecond, Micros, Random } from "./units.ts";
