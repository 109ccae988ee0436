// Any distribution of sizes, as bands of radius in which the number of spheres follows a power law.

/** The number in the band, per unit of ln(radius), is in proportion to radius^power. */
export interface Band {
  /** m. They are equal for a single size. */
  low: number;
  high: number;
  power: number;
  /** In proportion to the band's share. */
  weight: number;
}

export type Basis = 'number' | 'mass';

/** The integral of exp(power t) from 0 to `span`. */
function growth(power: number, span: number): number {
  return power === 0 ? span : Math.expm1(power * span) / power;
}

/** ln(radius / low) below which a share of the band's spheres lie. */
function spanBelow({ low, high, power }: Band, share: number): number {
  const span = Math.log(high / low);
  return power === 0 ? share * span : Math.min(span, Math.log1p(share * Math.expm1(power * span)) / power);
}

/** The sum of radius^3 over that share, for each sphere of the whole band. */
function cubesBelow(band: Band, share: number): number {
  const { low, high, power } = band;
  if (low === high) return share * low * low * low;
  const span = Math.log(high / low);
  return (
    (low * low * low * growth(power + 3, share < 1 ? spanBelow(band, share) : span)) / growth(power, span)
  );
}

export class SizeCurve {
  readonly smallest: number;
  readonly largest: number;
  /** The mean of radius^3 (m3). */
  readonly meanCube: number;

  private readonly bands: Band[];
  private readonly isDiscrete: boolean;
  /** Before each band and after the last: the share by number, and its part of `meanCube`. */
  private readonly shares = [0];
  private readonly cubes = [0];

  /** `bands` rise in radius. With the basis 'mass', their weights and powers are those of the mass. */
  constructor(bands: readonly Band[], basis: Basis) {
    const byNumber = (band: Band): Band => {
      const shifted = { ...band, power: band.power - 3 };
      return { ...shifted, weight: band.weight / cubesBelow(shifted, 1) };
    };
    this.bands = bands
      .filter(({ weight }) => weight > 0)
      .map((band) => (basis === 'mass' ? byNumber(band) : band));
    const total = this.bands.reduce((sum, { weight }) => sum + weight, 0);
    for (const [index, band] of this.bands.entries()) {
      this.shares.push(this.shares[index] + band.weight / total);
      this.cubes.push(this.cubes[index] + (band.weight / total) * cubesBelow(band, 1));
    }
    this.isDiscrete = this.bands.every(({ low, high }) => low === high);
    this.smallest = this.bands[0].low;
    this.largest = this.bands[this.bands.length - 1].high;
    this.meanCube = this.cubes[this.bands.length];
  }

  /** The radius that a share of the spheres, by number, is below. */
  quantile(share: number): number {
    const [index, within] = this.locate(share);
    const band = this.bands[index];
    return Math.min(band.high, band.low * Math.exp(spanBelow(band, within)));
  }

  /**
   * The radius for one of `count` equal shares by number, from the finest. It has the mean volume of its
   * share, so the mass of all those below any size is right to within one sphere.
   */
  stratum(row: number, count: number): number {
    if (this.isDiscrete) return this.quantile((row + 0.5) / count);
    const radius = Math.cbrt((this.cubesUpTo((row + 1) / count) - this.cubesUpTo(row / count)) * count);
    return Math.min(this.largest, Math.max(this.smallest, radius));
  }

  private cubesUpTo(share: number): number {
    if (share === 1) return this.meanCube;
    const [index, within] = this.locate(share);
    return (
      this.cubes[index] +
      (this.shares[index + 1] - this.shares[index]) * cubesBelow(this.bands[index], within)
    );
  }

  /** The band that holds a share by number, and how far through it that is. */
  private locate(share: number): [number, number] {
    let [low, high] = [0, this.bands.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.shares[middle] < share) low = middle;
      else high = middle;
    }
    return [low, Math.min(1, (share - this.shares[low]) / (this.shares[high] - this.shares[low]) || 0)];
  }
}
