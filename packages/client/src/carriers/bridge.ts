import type { ErrorCode } from "@weir/session";

/** As much of an RTCDataChannel as Weir uses. */
export interface BridgeChannel {
  binaryType: string;
  readonly readyState: string;
  readonly bufferedAmount: number;
  onopen: ((event: Event) => void) | null;
  onclose: ((event: Event) => void) | null;
  onmessage: ((event: MessageEvent) => void) | null;
  send(bytes: Uint8Array<ArrayBuffer>): void;
  close(): void;
}

export interface PeerRequest {
  /** Where the offer is posted. */
  readonly url: string;
  readonly hello: Uint8Array | undefined;
}

/** An error that can cross a message port. */
export interface Fault {
  readonly code: ErrorCode;
  readonly message: string;
}

export interface PeerEvents {
  /** The channels are not open yet. */
  onChannels(control: BridgeChannel, datagrams: BridgeChannel): void;
  onFault(fault: Fault): void;
}

/** What the fallback carriers need and only a page can do. */
export interface Bridge {
  /** Connects a WebRTC peer. Returns a way to close it. */
  openPeer(request: PeerRequest, events: PeerEvents): () => void;
  /** Fetches the text of the module that exports the ponyfill. */
  ponyfillScript(): Promise<string>;
}

/** From the worker. Each request brings a port of its own for the replies. */
export type BridgeRequest = { readonly peer: PeerRequest } | { readonly ponyfill: true };

export type BridgeReply =
  | { readonly script: string }
  | { readonly fault: Fault }
  /** The channels themselves, or ports that stand for them. */
  | { readonly channels: [BridgeChannel, BridgeChannel] | [MessagePort, MessagePort] };

/** From the page, on a port that stands for a channel. A number is its `bufferedAmount`. */
export type ChannelNews = "open" | "closed" | ArrayBuffer | number;
