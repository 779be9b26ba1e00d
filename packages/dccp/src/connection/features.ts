import type { Micros } from "../units.ts";
import { readUint, writeUint } from "../wire/integers.ts";
import { OptionType, type OptionWriter } from "../wire/options.ts";
import { ResetCode } from "../wire/packet.ts";
import { type FeatureOption, type Violation, violation } from "../wire/received-options.ts";
import { FEATURE_RULES, Feature, type FeatureRule, FIRST_RECEIVER_FEATURE } from "./feature-table.ts";

/** The endpoint at which a feature is located. */
export type Location = "local" | "remote";

const MAX_RETRANSMIT_INTERVAL: Micros = 64e6;

interface Entry {
  readonly feature: number;
  readonly location: Location;
  readonly rule: FeatureRule;
  value: number;
  preferences: readonly number[];
  /** No value outside `preferences` will do. */
  mandatory: boolean;
  /** RFC 4340 §6.6.2. A Change that has yet to be sent is "unstable". */
  state: "stable" | "changing" | "unstable";
}

/** Feature negotiation (RFC 4340 §6). */
export class Features {
  /** When a packet should next be sent for the sake of a Change or a Confirm. */
  dueAt: Micros = Number.POSITIVE_INFINITY;
  readonly #isServer: boolean;
  readonly #entries = new Map<number, Entry>();
  /** At most one for each feature number and location. */
  readonly #confirms = new Map<number, { type: number; data: number[] }>();
  /** FGSR and FGSS of §6.6.4, as indexes, which do not wrap (erratum 974). */
  #lastReceived = -1;
  #lastSent = 0;
  #retransmitAt: Micros = Number.POSITIVE_INFINITY;
  #retransmissions = 0;

  constructor(isServer: boolean) {
    this.#isServer = isServer;
    for (const [feature, rule] of FEATURE_RULES) {
      const common = {
        feature,
        rule,
        value: rule.initial,
        preferences: rule.accepts ?? [],
        mandatory: false,
      };
      for (const location of ["local", "remote"] as const) {
        this.#entries.set(keyOf(location, feature), { ...common, location, state: "stable" });
      }
    }
  }

  value(location: Location, feature: Feature): number {
    return this.#entry(location, feature).value;
  }

  isStable(location: Location, feature: Feature): boolean {
    return this.#entry(location, feature).state === "stable";
  }

  /** Sets what we answer to the peer's Change, without starting a negotiation. */
  prefer(location: Location, feature: Feature, values: readonly number[]): void {
    this.#entry(location, feature).preferences = values;
  }

  propose(location: Location, feature: Feature, values: readonly number[], mandatory = false): void {
    const entry = this.#entry(location, feature);
    entry.preferences = values;
    entry.mandatory = mandatory;
    entry.state = "unstable";
    this.dueAt = Number.NEGATIVE_INFINITY;
  }

  /** Proposes `values`, unless the feature has one of them already or is being negotiated. */
  ensure(location: Location, feature: Feature, values: readonly number[], mandatory = false): void {
    const { value, state } = this.#entry(location, feature);
    if (state === "stable" && !values.includes(value)) this.propose(location, feature, values, mandatory);
  }

  /** §6.6.2. `ack` is negative on a packet that acknowledges nothing. */
  receive(options: readonly FeatureOption[], index: number, ack: number): Violation | undefined {
    const reordered = index <= this.#lastReceived;
    this.#lastReceived = Math.max(this.#lastReceived, index);
    for (const option of options) {
      const isChange = option.type === OptionType.ChangeL || option.type === OptionType.ChangeR;
      const location = option.type <= OptionType.ConfirmL ? "remote" : "local";
      const entry = this.#entries.get(keyOf(location, option.data[0] as number));
      let fault: ResetCode | undefined;
      if (!entry) fault = isChange ? this.#refuse(option, location) : undefined;
      else if (reordered || entry.state === "unstable") continue;
      else if (isChange)
        fault = this.#isDefined(entry) ? this.#onChange(entry, option) : this.#refuse(option, location);
      else if (entry.state === "changing" && ack >= this.#lastSent)
        fault = this.#onConfirm(entry, option.data);
      if (entry?.mandatory && entry.state === "stable" && !entry.preferences.includes(entry.value)) {
        fault ??= ResetCode.MandatoryError;
      }
      if (fault !== undefined) return violation(fault, option);
    }
    this.#schedule();
    return undefined;
  }

  /** §10.3: a CCID-specific feature exists only on a half-connection whose CCID defines it. */
  #isDefined({ feature, location, rule: { ccids } }: Entry): boolean {
    if (!ccids) return true;
    const weSend = (location === "local") === feature < FIRST_RECEIVER_FEATURE;
    const ccid = this.#entry(weSend ? "local" : "remote", Feature.Ccid);
    // The Confirm that settles the CCID may have been lost ahead of this Change.
    const candidates = ccid.state === "stable" ? [ccid.value] : ccid.preferences;
    return candidates.some((candidate) => ccids.includes(candidate));
  }

  #onChange(entry: Entry, option: FeatureOption): ResetCode | undefined {
    const { data } = option;
    const { range } = entry.rule;
    if (range) {
      const value = readUint(data, 1, range.width);
      const valid = data.length === 1 + range.width && value >= range.min && value <= range.max;
      if (!valid || entry.location === "local") return this.#refuse(option, entry.location);
      entry.value = value;
      this.#confirm(entry.location, [...data]);
    } else {
      if (data.length < 2) return this.#refuse(option, entry.location);
      const shared = this.#reconcile(entry, data.subarray(1));
      if (shared === undefined && option.mandatory) return ResetCode.MandatoryError;
      entry.value = shared ?? entry.value;
      this.#confirm(entry.location, [entry.feature, entry.value, ...entry.preferences]);
    }
    entry.state = "stable";
    return undefined;
  }

  #onConfirm(entry: Entry, data: Uint8Array): ResetCode | undefined {
    const { range, required } = entry.rule;
    if (data.length === 1) {
      if (required) return ResetCode.OptionError;
    } else if (range) {
      if (data.length !== 1 + range.width) return ResetCode.OptionError;
      const value = readUint(data, 1, range.width);
      // The peer may still be answering a retransmission of the Change before this one.
      if (value !== entry.preferences[0]) return value === entry.value ? undefined : ResetCode.OptionError;
      entry.value = value;
    } else {
      const theirs = data.subarray(data.length > 2 ? 2 : 1);
      if (data[1] !== (this.#reconcile(entry, theirs) ?? entry.value)) return ResetCode.OptionError;
      entry.value = data[1] as number;
    }
    entry.state = "stable";
    return undefined;
  }

  /** §6.3.1: the first value in the server's list that is also in the client's. */
  #reconcile({ preferences }: Entry, theirs: Uint8Array): number | undefined {
    if (this.#isServer) return preferences.find((value) => theirs.includes(value));
    return theirs.find((value) => preferences.includes(value));
  }

  /** §6.6.7-6.6.9: an unknown or invalid Change gets an empty Confirm, unless it was Mandatory. */
  #refuse(option: FeatureOption, location: Location): ResetCode | undefined {
    if (option.mandatory) return ResetCode.MandatoryError;
    this.#confirm(location, [option.data[0] as number]);
    return undefined;
  }

  #confirm(location: Location, data: number[]): void {
    const type = location === "local" ? OptionType.ConfirmL : OptionType.ConfirmR;
    this.#confirms.set(keyOf(location, data[0] as number), { type, data });
  }

  /** Writes the Confirms that are owed and every open Change, as far as they fit, into packet `index`. */
  write(writer: OptionWriter, index: number, rtt: Micros, now: Micros): void {
    for (const [key, { type, data }] of this.#confirms) {
      if (writer.bytes(type, data)) this.#confirms.delete(key);
    }
    const open = [...this.#entries.values()].filter((entry) => entry.state !== "stable");
    const written = open.filter((entry) => writeChange(writer, entry));
    for (const entry of written) {
      if (entry.state === "unstable") {
        this.#lastSent = index;
        this.#retransmissions = 0;
      }
      entry.state = "changing";
    }
    if (written.length === open.length) {
      this.#retransmitAt = now + Math.min(2 * rtt * 2 ** this.#retransmissions++, MAX_RETRANSMIT_INTERVAL);
    }
    this.#schedule();
  }

  #schedule(): void {
    this.dueAt = this.#confirms.size > 0 ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
    for (const { state } of this.#entries.values()) {
      if (state === "unstable") this.dueAt = Number.NEGATIVE_INFINITY;
      else if (state === "changing") this.dueAt = Math.min(this.dueAt, this.#retransmitAt);
    }
  }

  #entry(location: Location, feature: Feature): Entry {
    return this.#entries.get(keyOf(location, feature)) as Entry;
  }
}

function keyOf(location: Location, feature: number): number {
  return location === "local" ? feature : 256 + feature;
}

function writeChange(writer: OptionWriter, entry: Entry): boolean {
  const width = entry.rule.range?.width ?? 1;
  const data = new Uint8Array(1 + width * entry.preferences.length);
  data[0] = entry.feature;
  for (const [i, value] of entry.preferences.entries()) writeUint(data, 1 + i * width, width, value);
  if (writer.room < data.length + 3) return false;
  if (entry.mandatory) writer.flag(OptionType.Mandatory);
  return writer.bytes(entry.location === "local" ? OptionType.ChangeL : OptionType.ChangeR, data);
}
