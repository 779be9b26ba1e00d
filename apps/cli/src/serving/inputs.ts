import { existsSync } from "node:fs";
import { openSource, type Source } from "@weir/server";
import { encodingOf, type ServerFlags } from "./flags.ts";

/** Each `--input` by its broadcast's name. A file that is there is never taken for NAME=SOURCE. */
export function inputsOf({ input = [], name }: Pick<ServerFlags, "input" | "name">): Map<string, string> {
  const inputs = new Map<string, string>();
  for (const text of input) {
    const [, own, source = text] = (!existsSync(text) && /^([A-Za-z0-9][\w-]{0,63})=(.+)$/s.exec(text)) || [];
    // As with any other flag, the last one without a name wins.
    if (own !== undefined && inputs.has(own)) throw new Error(`two inputs are named "${own}"`);
    inputs.set(own ?? name, source);
  }
  return inputs;
}

/** Opens all the inputs, or none. */
export async function openInputs(
  flags: ServerFlags,
  loop: boolean | undefined,
): Promise<Map<string, Source>> {
  const inputs = inputsOf(flags);
  const options = { ...encodingOf(flags), loop, ca: flags.inputCa };
  const results = await Promise.allSettled(
    Array.from(inputs, async ([name, input]): Promise<[string, Source]> => {
      const source = await openSource(input, options).catch((error) => {
        throw inputs.size > 1 ? new Error(`${name}: ${error.message}`) : error;
      });
      return [name, source];
    }),
  );
  const sources = new Map(results.flatMap((result) => (result.status === "fulfilled" ? [result.value] : [])));
  const failure = results.find((result) => result.status === "rejected");
  if (!failure) return sources;
  await Promise.all(Array.from(sources.values(), (source) => source.close()));
  throw failure.reason;
}
