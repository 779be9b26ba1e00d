import { reliable } from "@weir/server";

export const ROOM = "hall";
/** Each message is a name that no other has. */
export const channels = { up: reliable<string>(), down: reliable<string>() };
