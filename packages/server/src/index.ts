export { type FileOptions, fileSource } from "./sources/file/file-source.ts";
export { openSource } from "./sources/open-source.ts";
export { testSource } from "./sources/test-picture/test-source.ts";
