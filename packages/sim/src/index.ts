export { type CarrierPairOptions, carrierPair } from "./carrier/carrier-pair.ts";
export { Network, type NetworkOptions } from "./carrier/network.ts";
export { Bottleneck, type LinkMeasurement, type Send } from "./link/bottleneck.ts";
export type { LinkSettings } from "./link/settings.ts";
export { type UdpLink, type UdpLinkOptions, udpLink } from "./link/udp-link.ts";
export { seededRandom } from "./random.ts";
export { type Distribution, jain } from "./series.ts";
export { VirtualTime } from "./virtual-time.ts";
