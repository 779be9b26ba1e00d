import { INITIAL_SEQUENCE_WINDOW } from "./sequence-windows.ts";

/** RFC 4340 §6.4, RFC 6323 §3.2.2, RFC 4342 §8.4. */
export const Feature = {
  Ccid: 1,
  AllowShortSequences: 2,
  SequenceWindow: 3,
  EcnIncapable: 4,
  AckRatio: 5,
  SendAckVector: 6,
  SendNdpCount: 7,
  SendRttEstimate: 128,
  SendLossEventRate: 192,
} as const;
export type Feature = (typeof Feature)[keyof typeof Feature];

/** CCID-specific features below this are located at the HC-Sender, the rest at the HC-Receiver (§10.3). */
export const FIRST_RECEIVER_FEATURE = 192;

export const MIN_SEQUENCE_WINDOW = 32;
export const MAX_SEQUENCE_WINDOW = 2 ** 46 - 1;

export interface FeatureRule {
  initial: number;
  /** Server-priority features: what we accept until we state a preference. */
  accepts?: readonly number[];
  /** Non-negotiable features: the value's size in bytes, and its limits. */
  range?: { width: number; min: number; max: number };
  /** Every DCCP must understand it. */
  required?: boolean;
  /** CCID-specific features: the CCIDs that define it. */
  ccids?: readonly number[];
}

const EITHER = { initial: 0, accepts: [0, 1] };
/** Under CCID 2 these numbers are reserved (RFC 4341 §10.3). */
const EITHER_UNDER_TFRC = { ...EITHER, ccids: [3, 4] };

export const FEATURE_RULES: ReadonlyMap<number, FeatureRule> = new Map<number, FeatureRule>([
  [Feature.Ccid, { initial: 2, accepts: [2], required: true }],
  [Feature.AllowShortSequences, { initial: 0, accepts: [0], required: true }],
  [
    Feature.SequenceWindow,
    {
      initial: INITIAL_SEQUENCE_WINDOW,
      range: { width: 6, min: MIN_SEQUENCE_WINDOW, max: MAX_SEQUENCE_WINDOW },
      required: true,
    },
  ],
  [Feature.EcnIncapable, { initial: 0, accepts: [1, 0] }],
  [Feature.AckRatio, { initial: 2, range: { width: 2, min: 0, max: 0xffff } }],
  [Feature.SendAckVector, EITHER],
  [Feature.SendNdpCount, EITHER],
  [Feature.SendRttEstimate, EITHER_UNDER_TFRC],
  [Feature.SendLossEventRate, EITHER_UNDER_TFRC],
]);
