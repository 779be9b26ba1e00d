import { WeirError } from "@weir/session";

/** The pages that may use the server. It binds browsers alone: any other program can state any origin. */
export class Origins {
  readonly #allowed: Set<string> | undefined;

  /** Without a list, every origin is allowed. */
  constructor(origins: readonly string[] | undefined) {
    this.#allowed = origins && !origins.includes("*") ? new Set(origins.map(parseOrigin)) : undefined;
  }

  /** Lets in the server's own pages, where its address is known. */
  allowOwn(url: string): void {
    const hosts = url.includes("//localhost:") ? ["localhost", "127.0.0.1", "[::1]"] : ["localhost"];
    for (const host of hosts) this.#allowed?.add(parseOrigin(url.replace("//localhost:", `//${host}:`)));
  }

  refusal(origin: string | undefined): WeirError | undefined {
    if (!this.#allowed || origin === undefined || this.#allowed.has(origin)) return undefined;
    return new WeirError("unauthorized", `pages from ${origin.slice(0, 200)} may not use this server`);
  }
}

/** As a browser writes it: lower case, with no default port or closing slash. */
function parseOrigin(text: string): string {
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol) && url.pathname === "/" && !text.includes("*")) return url.origin;
  throw new RangeError(`"${text}" is not an origin such as https://example.com`);
}
