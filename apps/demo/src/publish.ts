import { type Publication, type PublisherStats, type PublishOptions, publish } from "@weir/client";
import "./publish.css";
import { byId, create } from "./shared/dom.ts";
import { linkPanel } from "./shared/link-panel.ts";
import {
  CARRIER_TITLES,
  connectionFromQuery,
  LOSS_PLOT,
  RTT_PLOT,
  rateMeter,
  ratePlot,
  SAMPLE_INTERVAL_MS,
  WEIGHT_PLOT,
} from "./shared/path.ts";
import { livePlots } from "./shared/plots.ts";

const { name = "camera", token, carrier } = connectionFromQuery();
const params = { link: linkPanel(byId("link")) };
const nameField = byId<HTMLInputElement>("name");
const preview = byId<HTMLVideoElement>("preview");
const button = byId<HTMLButtonElement>("go");
let publication: Publication | undefined;

nameField.value = name;
byId("form").onsubmit = (event) => {
  event.preventDefault();
  if (publication) publication.close();
  else goLive().catch(stop);
};
show();

function capture(source: string): Promise<MediaStream> {
  const devices = navigator.mediaDevices;
  if (!devices) throw new Error("Browsers allow capture only over HTTPS or from localhost.");
  if (source !== "screen") {
    const video = source !== "sound" && { width: 1280, height: 720, frameRate: 30 };
    return devices.getUserMedia({ video, audio: source !== "picture" });
  }
  if (!devices.getDisplayMedia) throw new Error("This browser cannot share its screen.");
  return devices.getDisplayMedia({ video: { height: { max: 1080 }, frameRate: 30 }, audio: true });
}

async function goLive(): Promise<void> {
  button.disabled = byId<HTMLFieldSetElement>("fields").disabled = true;
  byId("problem").textContent = "";
  const stream = await capture(byId<HTMLSelectElement>("source").value);
  preview.srcObject = stream;
  const codec = byId<HTMLSelectElement>("codec").value as PublishOptions["codec"];
  const live = await publish(`/${nameField.value}`, stream, { codec, token, carrier, params });
  live.addEventListener("statechange", () => (live.state === "closed" ? stop(live.error) : show()));
  publication = live;
  show();
}

function stop(error: Error | undefined): void {
  for (const track of (preview.srcObject as MediaStream | null)?.getTracks() ?? []) track.stop();
  preview.srcObject = null;
  publication = undefined;
  byId("problem").textContent = error?.message ?? "";
  show();
}

function show(): void {
  button.disabled = false;
  button.textContent = publication ? "Stop" : "Go live";
  byId<HTMLFieldSetElement>("fields").disabled = publication !== undefined;
  preview.parentElement?.classList.toggle("sending", publication !== undefined);
  const status = byId("status");
  if (publication?.state !== "live") {
    status.textContent = publication ? "Reconnecting…" : "Choose a source and go live.";
    return;
  }
  const over = CARRIER_TITLES[publication.stats.carrier ?? "webtransport"];
  const link = create("a", { href: `/?name=${nameField.value}`, target: "_blank" }, "Watch it");
  status.replaceChildren(`Live over ${over}. `, link);
}

const bytesPerSecond = rateMeter();
const framesPerSecond = rateMeter();
const addSample = livePlots<PublisherStats>(byId("plots"), [
  ratePlot("encoded", (stats) => 8 * bytesPerSecond(stats.videoBytes)),
  RTT_PLOT,
  LOSS_PLOT,
  WEIGHT_PLOT,
  {
    title: "Frame rate",
    unit: "fps",
    decimals: 0,
    leastTop: 30,
    lines: { encoded: (stats) => framesPerSecond(stats.framesEncoded) },
  },
]);
setInterval(
  () => addSample(publication?.state === "live" ? publication.stats : undefined),
  SAMPLE_INTERVAL_MS,
);
