import { defaultClientConditions, defineConfig, type UserConfig } from "vite";
import { inlinePlugin } from "./build/inline-plugin.ts";

/** The package, for Node and for bundlers. Its dependencies stay imports. */
const library: UserConfig["build"] = {
  minify: false,
  lib: {
    formats: ["es"],
    entry: {
      index: "src/index.ts",
      internal: "src/internal.ts",
      "platform-node": "src/carriers/platform-node.ts",
      "platform-browser": "src/carriers/platform-browser.ts",
    },
  },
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
