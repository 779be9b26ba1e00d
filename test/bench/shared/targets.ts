import { formatNumber, table } from "@weir/sim";

/** A measured figure and the bounds it should be within. One that could not be measured (NaN) is missed. */
export interface Target {
  readonly name: string;
  readonly value: number;
  readonly least?: number;
  readonly most?: number;
  /** Written straight after each number, such as " ms" or "×". */
  readonly unit?: string;
}

export function isMet({ value, least = -Infinity, most = Infinity }: Target): boolean {
  return value >= least && value <= most;
}

/** A Markdown table of each figure beside its target, met or missed. */
export function targetTable(targets: readonly Target[]): string {
  const rows = targets.map((target) => {
    const { name, value, least, most, unit = "" } = target;
    const show = (number: number): string => formatNumber(number) + (Number.isFinite(number) ? unit : "");
    const bounds = [least !== undefined && `≥ ${show(least)}`, most !== undefined && `≤ ${show(most)}`];
    return [name, show(value), bounds.filter(Boolean).join(", "), isMet(target) ? "met" : "missed"];
  });
  return table(["Figure", "Measured", "Target", "Result"], rows);
}
