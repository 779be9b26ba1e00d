import { defaultClientConditions, defineConfig, type UserConfig } from "vite";
import { inlinePlugin } from "./build/inline-plugin.ts";

/** The package, for Node and for bundlers. Its dependencies stay imports. */
const library: UserConfig["build"] = {
  minify: false,
  lib: { entry: "src/index.ts", formats: ["es"], fileName: "index" },
  rolldownOptions: { external: /^[^./\0](?!:)/ },
};

/** What the server hands to `<script type="module">`: weir.js, and chunks that it loads when it needs them. */
const browser: UserConfig["build"] = {
  outDir: "dist/browser",
  modulePreload: false,
  rolldownOptions: {
    input: "src/index.ts",
    preserveEntrySignatures: "allow-extension",
    output: { entryFileNames: "weir.js", chunkFileNames: "weir-[name]-[hash].js" },
  },
};

export default defineConfig(({ mode }) => ({
  plugins: [inlinePlugin()],
  base: "./",
  resolve: { conditions: ["weir-source", ...defaultClientConditions] },
  build: { target: "es2022", ...(mode === "browser" ? browser : library) },
}));
