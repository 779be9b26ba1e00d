export {
  bytes,
  type ChannelLimits,
  type ChannelStats,
  type Channels,
  type Codec,
  json,
  latest,
  reliable,
  unreliable,
} from "@weir/session";
export type { Peer, Room, RoomOptions } from "./rooms/types.ts";
export { type FileOptions, fileSource } from "./sources/file/file-source.ts";
export { openSource } from "./sources/open-source.ts";
export { testSource } from "./sources/test-picture/test-source.ts";
