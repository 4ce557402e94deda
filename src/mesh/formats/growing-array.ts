/** A typed array that grows with what is read, so that no count in a file decides an allocation. */
export class GrowingArray<Values extends Float64Array | Uint32Array> {
  length = 0;
  private values: Values;

  constructor(private readonly Type: new (length: number) => Values) {
    this.values = new Type(16);
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new this.Type(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  at(index: number): number {
    return this.values[index];
  }

  toArray(): Values {
    return this.values.slice(0, this.length) as Values;
  }
}
