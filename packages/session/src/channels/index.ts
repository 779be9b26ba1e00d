export { ChannelFlow, type ChannelStats } from "./channel-flow.ts";
export {
  bytes,
  type Channel,
  type Channels,
  type Codec,
  json,
  latest,
  reliable,
  request,
  unreliable,
} from "./declare.ts";
export {
  abortRequests,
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
export { RoomMessage, type RoomTerms, type Terms } from "./terms.ts";
export { UnconfirmedQueue } from "./unconfirmed.ts";
export { backlogged, decodeValue, listChannels, makeUpdate, type NamedChannel } from "./values.ts";
export { decodeEntry } from "./wire.ts";
