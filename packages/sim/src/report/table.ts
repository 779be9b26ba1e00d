import { markdownTable } from "markdown-table";

export type Cell = string | number | undefined;

/** Three figures, or a whole number; a dash for what was not measured. */
export function formatNumber(value: number | undefined): string {
  if (value === undefined || !Number.isFinite(value)) return "–";
  return String(Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3)));
}

/** Markdown, aligned so that it reads well in a terminal too. */
export function table(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const align = header.map((_, column) => (rows.some((row) => typeof row[column] === "number") ? "r" : "l"));
  const text = (cell: Cell): string =>
    typeof cell === "string" ? cell.replaceAll("|", "\\|") : formatNumber(cell);
  return markdownTable(
    [header, ...rows].map((row) => row.map(text)),
    { align },
  );
}
