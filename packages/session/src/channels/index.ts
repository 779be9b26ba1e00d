export { ChannelFlow, type ChannelStats } from "./channel-flow.ts";
export {
  bytes,
  type Channel,
  type Channels,
  type Codec,
  json,
  latest,
  reliable,
  unreliable,
} from "./declare.ts";
export {
  budgetOf,
  type ChannelHandles,
  Handle,
  handlesByName,
  type Outlet,
} from "./handles.ts";
export { tooManyKeys } from "./latest-receiver.ts";
export type { Update } from "./latest-sender.ts";
export {
  type ChannelLimits,
  costOf,
  DEFAULT_CHANNEL_LIMITS,
  isFull,
  resolveChannelLimits,
} from "./limits.ts";
export { Listeners, type Unsubscribe } from "./listeners.ts";
export { Receipts } from "./receipts.ts";
export { RoomMessage, type Terms } from "./terms.ts";
export { backlogged, decodeValue, listChannels, makeUpdate, type NamedChannel } from "./values.ts";
export { decodeEntry } from "./wire.ts";
