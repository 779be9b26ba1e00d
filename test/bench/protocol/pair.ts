import {
  type Ccid,
  Connection,
  type ConnectionOptions,
  decodePacket,
  type Micros,
  type Packet,
} from "@weir/dccp";
import { seededRandom } from "@weir/sim";
import { PACKET_SIZE } from "./part.ts";

/** Each way takes this many ticks, whatever a tick lasts. */
const DELAY_TICKS = 10;
const HEAD = new Uint8Array(12);

/** A sender and a receiver joined by a delay line, with none of the simulator's bookkeeping in the way. */
export class Pair {
  /** Data packets that reached the receiving application. */
  delivered = 0;
  readonly #tick: Micros;
  readonly #loss: number;
  readonly #body: Uint8Array;
  readonly #random = seededRandom(1);
  readonly #sender: Connection;
  readonly #receiver: Connection;
  readonly #forward: Uint8Array[][] = Array.from({ length: DELAY_TICKS }, () => []);
  readonly #back: Uint8Array[][] = Array.from({ length: DELAY_TICKS }, () => []);
  #ticks = 0;

  constructor(ccid: Ccid, rtt: Micros, loss: number, allocate?: ConnectionOptions["allocate"]) {
    this.#tick = rtt / 2 / DELAY_TICKS;
    this.#loss = loss;
    this.#body = new Uint8Array((ccid === 4 ? 200 : PACKET_SIZE) - HEAD.length);
    const options = (localPort: number, remotePort: number): ConnectionOptions => ({
      localPort,
      remotePort,
      serviceCode: 1,
      sendCcid: ccid,
      maxPacketSize: 1200,
      random: this.#random,
      allocate,
      timerGranularity: this.#tick,
      handler: { onData: () => void this.delivered++ },
    });
    this.#sender = Connection.connect(options(1, 2), 0);
    this.#receiver = Connection.accept(
      decodePacket(this.#sender.poll(0) as Uint8Array) as Packet,
      options(2, 1),
      0,
    );
  }

  /** Runs for `duration`, offering up to `perSecond` packets a second. */
  run(duration: Micros, perSecond: number): void {
    const perTick = (perSecond * this.#tick) / 1e6;
    for (const end = this.#ticks + duration / this.#tick; this.#ticks < end; this.#ticks++) {
      const now = this.#ticks * this.#tick;
      const forward = this.#forward[this.#ticks % DELAY_TICKS] as Uint8Array[];
      const back = this.#back[this.#ticks % DELAY_TICKS] as Uint8Array[];
      const [data, feedback] = [forward.splice(0), back.splice(0)];
      exchange(this.#receiver, data, back, now);
      exchange(this.#sender, feedback, forward, now);
      let offered = Math.floor((this.#ticks + 1) * perTick) - Math.floor(this.#ticks * perTick);
      for (; offered > 0 && this.#sender.sendAt(now) <= now; offered--) {
        const packet = this.#sender.send(now, HEAD, this.#body);
        if (this.#random() >= this.#loss) forward.push(packet);
      }
      if (offered === 0) this.#sender.onDrained(now);
    }
  }
}

function exchange(
  connection: Connection,
  incoming: readonly Uint8Array[],
  outgoing: Uint8Array[],
  now: Micros,
): void {
  const drain = (): void => {
    if (connection.wakeAt > now) return;
    for (let packet = connection.poll(now); packet; packet = connection.poll(now)) outgoing.push(packet);
  };
  for (const bytes of incoming) {
    connection.receive(decodePacket(bytes) as Packet, now);
    drain();
  }
  drain();
}
