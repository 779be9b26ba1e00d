import { Network } from "../../carrier/network.ts";
import type { LinkSettings } from "../settings.ts";

/** A link to send packets over by hand. Sizes include the headers. */
export function probe(link: LinkSettings, seed = 1) {
  const { time, forward } = new Network({ seed, link: { overheadBytes: 0, ...link } });
  const arrivalsMs: number[] = [];
  const route = forward.route(() => arrivalsMs.push(time.now() / 1000));
  const send = (packets: number, bytes = 1500) =>
    Array.from({ length: packets }, () => route(null, bytes)).filter(Boolean).length;
  return { time, forward, arrivalsMs, send };
}
