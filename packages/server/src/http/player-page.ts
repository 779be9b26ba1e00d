import { createHash } from "node:crypto";
import type { ServerResponse } from "node:http";

/** The attributes are set before the element is upgraded, so its first connection has them. */
const SCRIPT = `
const player = document.querySelector("weir-player");
const query = new URLSearchParams(location.search);
for (const name of ["token", "carrier", "latency"]) {
  if (query.has(name)) player.setAttribute(name, query.get(name));
}
player.setAttribute("src", new URL(player.dataset.name, location.href).href);
`;

const HEADERS = {
  "content-type": "text/html; charset=utf-8",
  "cache-control": "no-cache",
  // The address may hold a token.
  "referrer-policy": "no-referrer",
  "content-security-policy": [
    `script-src 'self' blob: 'sha256-${createHash("sha256").update(SCRIPT).digest("base64")}'`,
    "object-src 'none'",
    "base-uri 'none'",
  ].join("; "),
};

/** `name` must have passed `isName`, which leaves nothing in it to escape. */
export function sendPlayerPage(response: ServerResponse, name: string): void {
  response.writeHead(200, HEADERS).end(`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${name} · Weir</title>
<link rel="icon" href="data:,">
<style>
  body { margin: 0; background: #000; }
  weir-player { display: block; width: 100vw; height: 100dvh; aspect-ratio: auto; border-radius: 0; }
</style>
<weir-player data-name="${name}"></weir-player>
<script>${SCRIPT}</script>
<script type="module" src="weir.js"></script>
</html>
`);
}
