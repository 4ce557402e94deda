/** The way from the numbers that a file gives its nodes or elements, which may be sparse, to their places in it. */
export class TagTable {
  count = 0;
  private first = 0;
  /** Tags usually count up from the first to the last, and need no look-up. */
  private consecutive = 0;
  private readonly others = new Map<number, number>();

  /** Gives a tag the next place. Returns false, and leaves the tag its earlier place, if it has one. */
  add(tag: number): boolean {
    const isNew = this.find(tag) === undefined;
    if (this.count === 0) this.first = tag;
    if (tag === this.first + this.count && this.consecutive === this.count) this.consecutive++;
    else if (isNew) this.others.set(tag, this.count);
    this.count++;
    return isNew;
  }

  find(tag: number): number | undefined {
    const place = tag - this.first;
    return place >= 0 && place < this.consecutive ? place : this.others.get(tag);
  }

  forEach(visit: (place: number, tag: number) => void): void {
    for (let place = 0; place < this.consecutive; place++) visit(place, this.first + place);
    this.others.forEach(visit);
  }
}
