export { testSource } from "./sources/test-picture/test-source.ts";
