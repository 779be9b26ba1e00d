import { inline } from "../inline.ts";

/** As it loads, the ponyfill probes the browser's WebTransport by dialling example.com. The shadow stops that. */
export const script: string = `let WebTransport;${inline("./ponyfill.ts")}`;
