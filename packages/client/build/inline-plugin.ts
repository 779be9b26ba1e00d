import { dirname, resolve } from "node:path";
import { build, defaultClientConditions, type Plugin, type Rolldown } from "vite";

const CALL = /\binline\("(\.[^"]+)"\)/g;

/** Carries out `inline()` of src/inline.ts. */
export function inlinePlugin(): Plugin {
  return {
    name: "weir-inline",
    enforce: "pre",
    transform: {
      filter: { id: /\.ts$/, code: 'inline("' },
      async handler(code, id) {
        const texts = new Map<string, string>();
        for (const [call, path] of code.matchAll(CALL)) {
          texts.set(call, await bundle(resolve(dirname(id), path as string)));
        }
        return { code: code.replace(CALL, (call) => JSON.stringify(texts.get(call))), map: null };
      },
    },
  };
}

async function bundle(entry: string): Promise<string> {
  const result = await build({
    configFile: false,
    logLevel: "warn",
    plugins: [inlinePlugin()],
    resolve: { conditions: ["weir-source", ...defaultClientConditions] },
    build: {
      write: false,
      target: "es2022",
      modulePreload: false,
      cssCodeSplit: true,
      rolldownOptions: {
        input: entry,
        preserveEntrySignatures: "strict",
        output: { format: "es", codeSplitting: false },
      },
    },
  });
  const [file] = (result as Rolldown.RolldownOutput).output as (
    | Rolldown.OutputChunk
    | Rolldown.OutputAsset
  )[];
  return file?.type === "asset" ? String(file.source) : (file?.code ?? "");
}
