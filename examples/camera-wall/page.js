import { join, latest, request } from "/weir.js";

const wall = await join("wall", { cameras: latest(), recordings: latest(), toggle: request() });
const { cameras, recordings, toggle } = wall.channels;
const tiles = new Map();

function addTile(name) {
  const tile = document.querySelector("template").content.firstElementChild.cloneNode(true);
  document.querySelector("main").append(tile);
  Object.assign(tile.querySelector("weir-player"), { src: name, poster: `/${name}.jpg` });
  tile.querySelector("span").textContent = name;
  tile.querySelector("button").onclick = () => toggle.request(name).catch((error) => alert(error.message));
  tiles.set(name, tile);
  return tile;
}

cameras.onChange((name, camera) => {
  if (camera) {
    (tiles.get(name) ?? addTile(name)).querySelector("button").textContent = camera.recording
      ? "Stop"
      : "Record";
  } else {
    tiles.get(name)?.remove();
    tiles.delete(name);
  }
});

recordings.onChange(() => {
  const items = Array.from(recordings.state.keys(), (file) => {
    const item = document.createElement("li");
    item.append(
      Object.assign(document.createElement("a"), { href: `/recordings/${file}`, textContent: file }),
    );
    return item;
  });
  document.querySelector("ul").replaceChildren(...items);
});
