import { WeirError } from "@weir/session";

export interface Address {
  /** The server's origin. */
  readonly server: string;
  /** Of the broadcast or room. */
  readonly name: string;
}

/** Reads `https://host/name`. On a page, a relative URL names the page's own server. */
export function parseAddress(address: string | URL): Address {
  // Names have no folders, so "lobby" means the same on every page of a server.
  const page = globalThis.document?.baseURI;
  const base = URL.canParse("/", page) ? new URL("/", page) : undefined;
  const url = URL.canParse(address, base) ? new URL(address, base) : undefined;
  // The address is not quoted, since people put secrets in URLs.
  if (url?.protocol !== "https:" && url?.protocol !== "http:") {
    throw new WeirError("unsupported", "the address must be a URL such as https://host/name");
  }
  const name = decodePath(url.pathname.replace(/^\/+|\/+$/g, ""));
  if (!name) throw new WeirError("not-found", `the address needs a name, as in ${url.origin}/live`);
  return { server: url.origin, name };
}

function decodePath(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    // A bare percent sign stands for itself.
    return path;
  }
}
