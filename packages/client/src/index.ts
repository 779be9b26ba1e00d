export { type CarrierName, type ErrorCode, WeirError } from "@weir/session";
export { WeirPlayer } from "./player/element.ts";
export type { PlayerState } from "./player/playback.ts";
export type { PlayerStats } from "./player/stats.ts";
export type { PublisherStats } from "./publisher/messages.ts";
export {
  type Publication,
  type PublicationState,
  type PublishOptions,
  publish,
} from "./publisher/publish.ts";
export type { Token } from "./worker/connection.ts";
