import { json, latest, reliable } from "weir/client";

const shortText = json((value) => {
  if (typeof value !== "string" || value.length > 300) throw new Error("not a short string");
  return value;
});

export const channels = {
  /** What is live: each broadcast's name, and whose it is. */
  shows: latest({ codec: shortText }),
  chat: reliable({ codec: shortText }),
};
