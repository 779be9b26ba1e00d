// All around the arena: chat, scores and the connection. What people type is only ever put in as text.
import type { JoinedRoom } from "@weir/client";
import { byId, create, showFacts } from "../shared/dom.ts";
import { CARRIER_TITLES } from "../shared/path.ts";
import { type channels, TICKS_PER_SECOND } from "./rules.ts";

const LINES_KEPT = 100;
const SCORES_SHOWN = 6;

export function showStatus(text: string): void {
  byId("status").textContent = text;
}

export function connectSidebar(room: JoinedRoom<typeof channels>): void {
  const { chat, profile, players, bodies } = room.channels;
  const name = byId<HTMLInputElement>("name");
  const text = byId<HTMLInputElement>("text");

  name.value ||= `Guest ${room.id.slice(0, 2)}`;
  name.oninput = () => profile.set("name", name.value);
  profile.set("name", name.value);

  chat.onMessage((line) => showLine(line.name, line.text));
  byId("say").onsubmit = (event) => {
    event.preventDefault();
    if (room.status === "closed" || !text.value.trim()) return;
    chat.send({ name: "", text: text.value });
    text.value = "";
    text.blur();
  };

  showStatus("");
  room.onDisconnect((_error, unconfirmed) => {
    showStatus("Reconnecting…");
    for (const line of unconfirmed.chat) showLine("Perhaps not sent:", line.text);
  });
  room.onReconnect(() => showStatus(""));
  room.onClose((error) => showStatus(error?.message ?? "You have left."));

  players.onChange(() => {
    const best = [...players.state.values()].sort((a, b) => b.score - a.score).slice(0, SCORES_SHOWN);
    const rows = best.map(({ name, hue, score }) => {
      const row = create("li", {}, create("bdi", {}, name), create("b", {}, String(score)));
      row.style.setProperty("--hue", String(hue));
      return row;
    });
    byId("scores").replaceChildren(...rows);
  });

  setInterval(() => {
    const { carrier, rtt, loss } = room.stats;
    const mine = bodies.state.get(room.id);
    showFacts(byId("facts"), {
      Carrier: CARRIER_TITLES[carrier],
      "Round trip": `${Math.round(rtt)} ms`,
      "Packets lost": `${(100 * loss).toFixed(1)}%`,
      "Age of newest state": mine && `${Math.max(0, Math.round(room.now() - mine.time))} ms`,
      "Budget to send": `${room.budget(TICKS_PER_SECOND)} bytes a tick`,
    });
  }, 250);
}

function showLine(name: string, text: string): void {
  const lines = byId("lines");
  lines.append(create("p", {}, create("bdi", {}, name), " ", text));
  if (lines.children.length > LINES_KEPT) lines.firstElementChild?.remove();
  lines.scrollTop = lines.scrollHeight;
}
