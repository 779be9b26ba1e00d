import { isLoopback, unbracketed } from "@weir/carrier";
import { WeirError } from "@weir/session";

/** The pages that may use the server. It binds browsers alone: any other program can state any origin. */
export class Origins {
  /** Whether a host name or address is this server's. It is known once the server listens. */
  isOwnHost: (host: string) => boolean = () => false;
  readonly #listed: Set<string> | undefined;
  readonly #all: boolean;

  /** Without a list, every origin may connect. */
  constructor(origins?: readonly string[]) {
    this.#all = origins?.includes("*") === true;
    this.#listed = origins && !this.#all ? new Set(origins.map(parseOrigin)) : undefined;
  }

  /** Lets in the server's own pages, where its address is known. */
  allowOwn(url: string): void {
    const hosts = url.includes("//localhost:") ? ["localhost", "127.0.0.1", "[::1]"] : ["localhost"];
    for (const host of hosts) this.#listed?.add(parseOrigin(url.replace("//localhost:", `//${host}:`)));
  }

  refusal(origin: string | undefined): WeirError | undefined {
    if (!this.#listed || origin === undefined || this.#listed.has(origin)) return undefined;
    return new WeirError("unauthorized", `pages from ${origin.slice(0, 200)} may not use this server`);
  }

  /** Whether the page is one that was named, the server's own, or on the visitor's machine. */
  isFamiliar(origin: string | undefined): boolean {
    if (origin === undefined || this.#all || this.#listed?.has(origin)) return true;
    const host = unbracketed(URL.parse(origin)?.hostname ?? "");
    return /(^|\.)localhost$/.test(host) || isLoopback(host) || (host !== "" && this.isOwnHost(host));
  }
}

/** As a browser writes it: lower case, with no default port or closing slash. */
function parseOrigin(text: string): string {
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol) && url.pathname === "/" && !text.includes("*")) return url.origin;
  throw new RangeError(`"${text}" is not an origin such as https://example.com`);
}
