import type { Field } from "./static-table.ts";

export type Headers = ReadonlyMap<string, string>;

const NAME = /^:?[a-z\d!#$%&'*+.^_`|~-]+$/;
/** RFC 9114 §10.3. */
const BAD_VALUE = /[^\t -~\x80-\xff]/;
const OF_ONE_HOP = ["connection", "keep-alive", "proxy-connection", "transfer-encoding", "upgrade"];
const OF_REQUESTS = [":method", ":scheme", ":authority", ":path", ":protocol"];

/** Nothing if the request is malformed (RFC 9114 §4.3.1, §4.4; RFC 9220). */
export function readRequest(fields: readonly Field[]): Headers | undefined {
  const headers = collect(fields, OF_REQUESTS);
  if (!headers) return undefined;
  const [method, scheme, authority, path, protocol] = OF_REQUESTS.map((name) => headers.get(name));
  const host = headers.get("host") ?? authority;
  const isTunnel = method === "CONNECT" && protocol === undefined;
  const hasTarget = isTunnel ? scheme === undefined && path === undefined : method && scheme && path;
  const hasHost = host && host === (authority ?? host);
  return hasTarget && hasHost && (protocol === undefined || method === "CONNECT") ? headers : undefined;
}

/** Nothing if the response is malformed (§4.3.2). */
export function readStatus(fields: readonly Field[]): number | undefined {
  const status = collect(fields, [":status"])?.get(":status") ?? "";
  return /^[1-5]\d\d$/.test(status) ? Number(status) : undefined;
}

/** §4.2, §4.3. */
function collect(fields: readonly Field[], pseudoHeaders: readonly string[]): Headers | undefined {
  const headers = new Map<string, string>();
  let regular = false;
  for (const [name, value] of fields) {
    if (!NAME.test(name) || BAD_VALUE.test(value)) return undefined;
    if (OF_ONE_HOP.includes(name) || (name === "te" && value !== "trailers")) return undefined;
    const earlier = headers.get(name);
    if (!name.startsWith(":")) regular = true;
    else if (regular || earlier !== undefined || !pseudoHeaders.includes(name)) return undefined;
    headers.set(name, earlier === undefined ? value : `${earlier}, ${value}`);
  }
  return headers;
}
