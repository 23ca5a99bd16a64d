/** A small seeded source of choices: one seed always gives one program. */
export class Dice {
  #state;

  constructor(seed) {
    this.#state = seed | 0;
  }

  /** 32 random bits: a Weyl sequence through an integer hash. */
  bits() {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.#state ^ (this.#state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return mixed ^ (mixed >>> 16);
  }

  between(low, high) {
    return low + ((this.bits() >>> 0) % (high - low + 1));
  }

  percent(chance) {
    return this.between(0, 99) < chance;
  }

  pick(choices) {
    return choices[this.between(0, choices.length - 1)];
  }

  times(low, high, make) {
    return Array.from({ length: this.between(low, high) }, (_, index) => make(index));
  }

  /** Calls one of the `[weight, make]` pairs; a weight of 0 or false rules a pair out. */
  weighted(...choices) {
    let roll = this.between(
      1,
      choices.reduce((sum, [weight]) => sum + weight, 0),
    );
    for (const [weight, make] of choices) {
      roll -= weight;
      if (roll <= 0) return make();
    }
  }
}
