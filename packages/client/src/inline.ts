/**
 * The build replaces each call with the text of the named module, bundled with all that it imports.
 * A worker or worklet made from text needs no help from a user's bundler, and loads from any origin.
 */
export function inline(path: string): string {
  throw new Error(`${path} was not inlined: in a browser, use the built client`);
}

const urls = new Map<string, string>();

/** A URL for a script's text. It is made once, and lasts as long as the page. */
export function scriptUrl(text: string): string {
  const url = urls.get(text) ?? URL.createObjectURL(new Blob([text], { type: "text/javascript" }));
  urls.set(text, url);
  return url;
}
