import { WeirError } from "@weir/session";

/** Throws, naming the cause, if the page lacks this WebCodecs class. */
export function requireWebCodecs(name: "VideoDecoder" | "VideoEncoder" | "AudioEncoder"): void {
  if (name in globalThis) return;
  const cause = globalThis.isSecureContext
    ? `this browser has no ${name} (WebCodecs)`
    : "browsers allow WebCodecs only on a page served over HTTPS or from localhost; start the server with --cert and --key, or try `weir demo --lan`";
  throw new WeirError("unsupported", cause);
}
