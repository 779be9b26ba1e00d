import type { BytesPerSecond } from "@weir/dccp";
import {
  asWeirError,
  type CarrierName,
  Scheduler,
  timerClock,
  WeirError,
  WelcomeMessage,
} from "@weir/session";
import { keepConnected } from "../link/keep-connected.ts";
import type { LinkState } from "../link/state.ts";
import type { FromHost, StartMessage, TokenReply } from "./host-messages.ts";
import type { PartFactory, PartName } from "./part.ts";
import { promptTimers } from "./prompt-timers.ts";

/** The most that Quick-Start may begin at for a user who has asked to save data: 640 kbit/s. */
const SAVE_DATA_RATE: BytesPerSecond = 80_000;

type Factories = Partial<Record<PartName, PartFactory>>;

/** A worker's whole program: keeps the connections that the page asks for, and runs their parts. */
export function hostParts(factories: Factories): void {
  const scheduler = new Scheduler(timerClock(promptTimers()));
  self.onmessage = ({ data }: MessageEvent<StartMessage>) => start(data, factories, scheduler);
}

function start(options: StartMessage, factories: Factories, scheduler: Scheduler): void {
  const { line } = options;
  const post = (message: FromHost): void => line.postMessage(message);
  let carrier: CarrierName | undefined;
  let firstToken = options.firstToken;

  const tell = (state: LinkState, error?: WeirError): void =>
    post({ type: "status", state, carrier, error: error && { code: error.code, message: error.message } });
  const fail = (error: unknown): void => tell("closed", asWeirError(error, "internal"));

  // Dialling comes first, since it is the slowest; it calls nothing before this function returns.
  const link = keepConnected({
    url: options.server,
    carrier: options.carrier,
    bridge: options.bridge,
    scheduler,
    quickStart: {
      ingress: (requested, now) =>
        Math.min(
          requested,
          options.saveData ? SAVE_DATA_RATE : Infinity,
          ...parts.map((part) => part.pathRate?.(now) ?? Infinity),
        ),
    },
    async hello() {
      const reply = firstToken ?? askForToken(line);
      firstToken = undefined;
      const { token, failure } = await reply;
      if (failure !== undefined) throw new WeirError("handler", `cannot get a token: ${failure}`);
      return Object.assign({ ...options.hello, token }, ...parts.map((part) => part.hello?.()));
    },
    attach(session) {
      carrier = session.carrier.name;
      for (const part of parts) part.attach(session);
      session.on(WelcomeMessage, (welcome) => {
        for (const part of parts) part.onWelcome?.(welcome);
      });
      // A better carrier may take over with no change of state.
      session.onProven(() => tell("live"));
    },
    onState: tell,
  });
  const parts = Object.entries(options.ports).map(([name, port]) =>
    (factories[name as PartName] as PartFactory)({ port, scheduler, fail }),
  );
  line.onmessage = () => {
    for (const part of parts) part.close();
    link.close();
    // The page closes these too, but a port with a listener would keep the parts alive.
    for (const port of [line, ...Object.values(options.ports)]) port.close();
  };
}

function askForToken(line: MessagePort): Promise<TokenReply> {
  const { port1, port2 } = new MessageChannel();
  line.postMessage({ type: "token" } satisfies FromHost, [port2]);
  return new Promise((resolve) => {
    port1.onmessage = ({ data }) => {
      port1.close();
      resolve(data);
    };
  });
}
