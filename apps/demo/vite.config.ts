import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { defineConfig, type Plugin } from "vite";

/** Puts src/shared/NAME.html in the place of each `<!-- include NAME -->`, and marks the page's own link. */
const includes: Plugin = {
  name: "includes",
  transformIndexHtml: {
    order: "pre",
    handler(html, { path }) {
      const link = `<a href="${path.replace(/(index)?\.html$/, "")}"`;
      return html
        .replace(/<!-- include (\w+) -->/g, (_, name) =>
          readFileSync(join(import.meta.dirname, `src/shared/${name}.html`), "utf8"),
        )
        .replace(link, `${link} aria-current="page"`);
    },
  },
};

export default defineConfig({
  plugins: [includes],
  builder: {},
  environments: {
    client: {
      build: {
        rolldownOptions: {
          input: globSync("*.html", { cwd: import.meta.dirname }),
          // The pages use the client that the server serves to anyone.
          external: ["@weir/client"],
          output: { paths: { "@weir/client": "/weir.js" } },
        },
      },
    },
    // The game's server half, which `weir demo` loads from beside the pages.
    ssr: {
      build: {
        emptyOutDir: false,
        rolldownOptions: { input: { arena: "src/game/server.ts" }, external: ["@weir/client"] },
      },
    },
  },
});
