import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { ROOT } from "../workspace.ts";

const DECLARATION = /^(export )?declare (?:abstract )?\w+ ([\w$]+)/m;

/** Every declaration that the entry exports, and each type that those mention, from the built package. */
export function libraryPage(entry: string): string {
  const sections = { exported: [] as string[], mentioned: [] as string[] };
  for (const block of rollUp(entry).split(/\n\n(?=\S)/)) {
    const [, isExported, name] = DECLARATION.exec(block) ?? [];
    if (!name) continue;
    const code = block
      .replace(/^(export )?declare /m, "")
      .replace(/^ +#private;\n/m, "")
      .replace(/^ +/gm, (indent) => indent.replaceAll("    ", "  "))
      .trim();
    sections[isExported ? "exported" : "mentioned"].push(`### ${name}\n\n\`\`\`ts\n${code}\n\`\`\`\n`);
  }
  return [
    `# \`weir/${entry}\`\n`,
    "## Exports\n",
    ...sections.exported,
    "## Types that these mention\n\nThey cannot be imported, and their names may change.\n",
    ...sections.mentioned,
  ].join("\n");
}

function rollUp(entry: string): string {
  const project = join(ROOT, "packages", entry);
  const scratch = mkdtempSync(join(tmpdir(), "weir-api-"));
  const [input, output] = [join(project, "dist/index.d.ts"), join(scratch, "all.d.ts")];
  const compilerOptions = { module: "nodenext", target: "es2024", strict: true, skipLibCheck: true };
  try {
    const config = ExtractorConfig.prepare({
      configObjectFullPath: undefined,
      packageJsonFullPath: join(project, "package.json"),
      configObject: {
        projectFolder: project,
        mainEntryPointFilePath: input,
        bundledPackages: ["@weir/*"],
        newlineKind: "lf",
        compiler: {
          overrideTsconfig: { compilerOptions: { ...compilerOptions, types: ["node"] }, files: [input] },
        },
        dtsRollup: { enabled: true, untrimmedFilePath: output },
      },
    });
    const { succeeded } = Extractor.invoke(config, {
      localBuild: true,
      messageCallback: (message) => {
        message.handled = message.logLevel !== "error";
      },
    });
    if (!succeeded) throw new Error(`cannot read the interface of weir/${entry}`);
    return readFileSync(output, "utf8");
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
