// Maps by name that start with the entries of a snapshot, and restore each entry only when it is looked up.

export interface SavedNames<Value> {
  get(name: string): Value | undefined;
  names(): string[];
}

/** A map by name, whose first entries may lie in a snapshot. */
export class Namespace<Value> {
  saved: SavedNames<Value> | undefined = undefined;
  private readonly known = new Map<string, Value>();

  get(name: string): Value | undefined {
    let value = this.known.get(name);
    if (value === undefined && this.saved !== undefined) {
      value = this.saved.get(name);
      if (value !== undefined) this.known.set(name, value);
    }
    return value;
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  set(name: string, value: Value): void {
    this.known.set(name, value);
  }

  clear(): void {
    this.known.clear();
  }

  keys(): string[] {
    return [...new Set([...(this.saved?.names() ?? []), ...this.known.keys()])];
  }

  /** Slow after a snapshot, because every saved entry has to be restored. */
  values(): Value[] {
    if (this.saved === undefined) return [...this.known.values()];
    return this.keys().map((name) => this.get(name) as Value);
  }
}
