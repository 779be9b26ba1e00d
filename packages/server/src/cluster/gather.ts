import * as v from "valibot";
import { isName, newId } from "../names.ts";
import type { Bus } from "./bus.ts";
import { fromJson, toJson } from "./json.ts";

/** Nobody knows how many nodes there are, so answers are taken for this long. */
const WAIT_MS = 150;
/** In one message of an answer. */
const ITEMS = 20;

const Question = v.object({ about: v.string(), replyTo: v.custom<string>(isName) });

/** Answers other nodes on `subject`. Gives the call that collects the items of all nodes, this one first. */
export function gathering<Item>(
  bus: Bus | undefined,
  subject: string,
  answer: (about: string) => Item[],
): (about: string) => Promise<Item[]> {
  bus?.subscribe(subject, (message) => {
    const { about, replyTo } = fromJson(Question, message);
    for (const items = answer(about); items.length > 0; )
      bus.publish(`${subject}.${replyTo}`, toJson(items.splice(0, ITEMS)));
  });
  return async (about) => {
    const items = answer(about);
    if (!bus) return items;
    const replyTo = newId();
    const unsubscribe = bus.subscribe(`${subject}.${replyTo}`, (message) => {
      items.push(...(fromJson(v.array(v.unknown()), message) as Item[]));
    });
    bus.publish(subject, toJson({ about, replyTo }));
    await new Promise((resolve) => setTimeout(resolve, WAIT_MS));
    unsubscribe();
    return items;
  };
}
