import * as weir from "/weir.js";
import { COURT, declare } from "./rules.js";

const channels = declare(weir);
const [status, button, canvas] = ["[role=status]", "button", "canvas"].map((query) =>
  document.querySelector(query),
);
const pen = canvas.getContext("2d");
let pointer = COURT.height / 2;
canvas.onpointermove = ({ offsetY }) => {
  pointer = (offsetY * COURT.height) / canvas.clientHeight;
};

function draw({ ball, bats, score }, side) {
  pen.clearRect(0, 0, COURT.width, COURT.height);
  for (const [index, y] of bats.entries()) {
    pen.fillStyle = index === side ? "#6cf" : "#fff";
    pen.fillRect(
      index === 0 ? COURT.margin - 14 : COURT.width - COURT.margin + 6,
      y - COURT.bat / 2,
      8,
      COURT.bat,
    );
  }
  Object.assign(pen, { fillStyle: "#fff", font: "32px system-ui", textAlign: "center" });
  pen.fillRect(ball[0] - 5, ball[1] - 5, 10, 10);
  pen.fillText(score.map(Math.round).join("  :  "), COURT.width / 2, 44);
}

/** Resolves with the result. */
async function play() {
  status.textContent = "Waiting for a rival…";
  const lobby = await weir.join("lobby", channels.lobby);
  const name = await lobby.channels.findMatch.request(null).finally(() => lobby.close());
  const match = await weir.join(name, channels.match);
  const { steer, court, result } = match.channels;
  const views = new weir.Interpolator();
  status.textContent = "Your bat is blue.";
  court.onChange((key, view) => key === "view" && view && views.add(view.time, view));
  requestAnimationFrame(function frame() {
    if (match.status === "closed") return;
    steer.send(pointer);
    const view = views.at(match.now() - match.stats.rtt / 2 - 35);
    if (view) draw(view, court.state.get("side"));
    requestAnimationFrame(frame);
  });
  return new Promise((resolve, reject) => {
    result.onMessage(resolve);
    match.onClose(reject);
  });
}

button.onclick = async () => {
  button.disabled = true;
  status.textContent = await play().catch((error) => error.message);
  button.disabled = false;
};
