export interface SeriesMaterial {
  lambda: number;
  mu: number;
  alpha: number;
  storage: number;
  mobility: number;
}

export type Series = (time: number) => (point: readonly number[]) => { pressure: number; displacement: number[] };

export function terzaghi(material: SeriesMaterial, column: { height: number; load: number }): Series;
export function mandel(material: SeriesMaterial, slab: { width: number; force: number }): Series;
export function cryer(material: SeriesMaterial, ball: { radius: number; load: number }): Series;
export function barryMercer(
  material: SeriesMaterial,
  well: { size: number[]; at: number[]; rate: number; frequency: number; modes?: number },
): Series;
