#!/usr/bin/env node
// No static imports of the rest: this file must run on a Node that the rest cannot.

try {
  const { run } = await import("./program.ts");
  await run(process.argv.slice(2));
} catch (error) {
  const message = error instanceof Error ? error.message : String(error);
  console.error(`weir: ${message.replace(/\s*\n\s*/g, " ")}`);
  process.exit(1);
}
